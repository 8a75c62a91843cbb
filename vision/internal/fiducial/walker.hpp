// Steps along a contour, either way round, by looking up six pixels from each of two rows. No step has a branch.
#pragma once

#include <array>

#include "threshold.hpp"

namespace fiducial {

// A walk's Heading is how it has come to a vertex on the line between the two rows.
enum Heading { kUp, kDown, kLeftwards, kRightwards };

// The window is kWindow pixels wide, and kBehind of them lie to the left of the vertex.
constexpr int kWindow = 6, kWindows = 1 << 2 * kWindow, kBehind[] = {3, 3, 5, 1};

// A step shifts the window sideways by at most kMostShift pixels, and gives a new heading. One byte codes both.
constexpr int kMostShift = 7, kSteps = 4 * (2 * kMostShift + 1);

constexpr uint8_t stepFor(int heading, int upper, int lower) {
  int at = kBehind[heading], way = heading == kLeftwards ? -1 : 1;
  auto code = [&](int next) { return uint8_t(4 * (at - kBehind[next] + kMostShift) + next); };
  auto dark = [&](int row, int side) { return bool(row >> (at + (side - 1) / 2) & 1); };
  bool darkAbove = dark(upper, -way);
  if (heading == kUp || heading == kDown) {
    const bool left = dark(upper ^ lower, -1), right = dark(upper ^ lower, 1);
    if (!left && !right) return code(heading);
    // Where two dark pixels touch at a corner, the walk keeps to the one that it has come along.
    way = (left && right ? dark(heading == kUp ? lower : upper, 1) : right) ? 1 : -1;
    darkAbove = dark(upper, way);
  }
  for (; at > 0 && at < kWindow; at += way) {
    const bool darkGoesOn = dark(darkAbove ? upper : lower, way);
    if (!darkGoesOn || dark(darkAbove ? lower : upper, way)) return code(darkGoesOn == darkAbove ? kDown : kUp);
  }
  return code(way < 0 ? kLeftwards : kRightwards);
}

constexpr std::array<uint8_t, kWindows> stepsFor(int heading) {
  std::array<uint8_t, kWindows> steps{};
  for (int i = 0; i < kWindows; i++) steps[i] = stepFor(heading, i >> kWindow, i & ((1 << kWindow) - 1));
  return steps;
}

// Strides says what each step adds to a place in one bitmap. A vertex has the place of the bit to its lower right.
struct Strides {
  void fit(const Bitmap& dark) {
    static constexpr auto up = stepsFor(kUp), down = stepsFor(kDown);
    static constexpr auto leftwards = stepsFor(kLeftwards), rightwards = stepsFor(kRightwards);
    const uint8_t* byHeading[] = {up.data(), down.data(), leftwards.data(), rightwards.data()};
    const ptrdiff_t row = 64 * dark.stride;
    for (int step = 0; step < kSteps; step++) {
      const int heading = step % 4, shift = step / 4 - kMostShift;
      const bool upright = heading == kUp || heading == kDown;
      steps[step] = byHeading[heading], listed[step] = upright;
      toTurn[step] = shift + kBehind[heading];
      toSide[step] = toTurn[step] - (heading == kUp ? row : 0);
      toWindow[step] = shift + (heading == kUp ? -row : upright ? row : 0);
    }
  }

  const uint8_t* steps[kSteps];  // those that follow, by window
  // From the window: the vertex where the step turns up or down, the pixel to the right of that, and the next window.
  ptrdiff_t toTurn[kSteps], toSide[kSteps], toWindow[kSteps];
  ptrdiff_t listed[kSteps];  // 1 if it does so turn, and otherwise 0
};

struct Walker {
  // A walker starts at a vertex, to which it has come up or down.
  Walker(const Strides& strides, ptrdiff_t vertex, Heading heading, ptrdiff_t side)
      : window(vertex - kBehind[heading]), side(side), steps(strides.steps[heading]) {}

  // advance clears any seed that it passes, and returns the step. The rows are a bitmap's from -1 and from 0.
  size_t advance(const Strides& strides, const uint8_t* upper, const uint8_t* lower, uint64_t* seeds) {
    const size_t step = steps[read(upper) << kWindow | read(lower)];
    const ptrdiff_t passed = window + strides.toSide[step];
    side ^= (side ^ passed) & -strides.listed[step];
    seeds[side >> 6] &= ~(uint64_t(1) << (side & 63));
    window += strides.toWindow[step], steps = strides.steps[step];
    return step;
  }

  size_t read(const uint8_t* row) const {
    uint32_t bits;
    std::memcpy(&bits, row + (window >> 3), sizeof bits);
    return bits >> (window & 7) & ((1 << kWindow) - 1);
  }

  // side is the place of the pixel whose left side was last walked.
  ptrdiff_t window, side;
  const uint8_t* steps;
};

}  // namespace fiducial
