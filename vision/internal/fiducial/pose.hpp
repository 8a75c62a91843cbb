// Where a marker lies in a frame, and the samples that it shows there.
#pragma once

#include "image.hpp"
#include "pattern.hpp"

namespace fiducial {

// Ripple is the sideways shift of the frame's rows that vibration causes on a rolling shutter.
struct Ripple {
  static constexpr int kKnots = 24;

  float top = 0, pitch = 0;  // pixels; no ripple if the pitch is zero
  std::array<float, kKnots> shift{};

  Floats knot(Floats y) const { return within((y - top) * (1 / pitch), 0, kKnots - 1.001f); }
  Floats at(Floats y) const {
    const Floats place = knot(y);
    const Ints index = __builtin_convertvector(place, Ints);
    Floats before, after;
    for (int k = 0; k < kLanes; k++) before[k] = shift[index[k]], after[k] = shift[index[k] + 1];
    return before + (place - __builtin_convertvector(index, Floats)) * (after - before);
  }
};

struct Pose {
  Quad corners;
  Blur blur;
  float margin = 1;  // as in Look
  std::array<float, 4> bend{};  // in the order of the Terms, in marker units
  Ripple ripple{};
};

// turned starts a pose at its corner number first.
inline Pose turned(Pose pose, int first) {
  if (first == 0) return pose;
  pose.corners = turned(pose.corners, first);
  pose.bend = {};
  const Blur blur = pose.blur;
  if (first % 2) pose.blur = {{blur.deviation.y, blur.deviation.x}, {blur.streak.y, -blur.streak.x}};
  return pose;
}

// Samples are a frame's values at a Grid's points.
struct Samples {
  // place finds the points' pixels.
  void place(const Grid& grid, const Pose& pose);
  // read interpolates at those pixels, moved to the right by shift.
  void read(const Grid& grid, const Patch& patch, float shift = 0) {
    patch.read(x.data(), y.data(), {shift, 0}, grid.count, value.data());
  }
  // weigh gives 1 to the points inside the patch, which the frame's edge may cut short, and 0 to the rest.
  void weigh(const Grid& grid, const Patch& patch);
  // inside is true only if all points are.
  bool inside(const Patch& patch) const {
    const Point least = patch.least(), most = patch.most();
    return least_.x >= least.x && least_.y >= least.y && most_.x <= most.x && most_.y <= most.y;
  }

  Field x{}, y{}, value{}, weight{};

 private:
  Point least_, most_;
};

}  // namespace fiducial
