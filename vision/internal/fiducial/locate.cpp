#include "locate.hpp"

namespace fiducial {
namespace {

constexpr int kMostSteps = 28;  // of half a cell, each way

// vertex is the peak of the parabola through three equally spaced values, from the middle one.
float vertex(float before, float peak, float after) {
  const float curvature = 2 * peak - before - after;
  return curvature > 1e-6f ? 0.5f * (after - before) / curvature : 0;
}

}  // namespace

float Locator::locate(const View& frame, const Codebook& book, int id, float radius, Pose& pose) {
  const int cells = book.cells();
  const Point stepU = (1.f / cells) * axisU(pose.corners), stepV = (1.f / cells) * axisV(pose.corners);
  const int reach = int(std::clamp(std::ceil(radius / std::sqrt(cross(stepU, stepV))), 3.f, float(kMostSteps)));
  const float extent = std::max(std::abs(stepU.x) + std::abs(stepV.x), std::abs(stepU.y) + std::abs(stepV.y));
  if (!patch_.take(frame, pose.corners, (reach + 2) * extent, int(breadth(pose.corners) / cells / 3), false)) return 0;
  return slide(patch_, book, id, reach, pose);
}

// slide tries shifts of half a cell, up to reach of them each way.
float Locator::slide(const Patch& patch, const Codebook& book, int id, int reach, Pose& pose) {
  Quad& corners = pose.corners;
  const int cells = book.cells(), margin = pose.margin < 1 ? 0 : 1, taps = cells + 2 * margin;
  const Point stepU = (1.f / cells) * axisU(corners), stepV = (1.f / cells) * axisV(corners);
  const int shifts = 2 * reach + 1, span = shifts + 2 * (taps - 1), stride = (span + kLanes - 1) / kLanes * kLanes;
  for (auto* buffer : {&x_, &y_, &samples_, &scores_}) {
    buffer->resize(std::max<size_t>(buffer->size(), (span + 1) * stride));
  }
  float *xs = x_.data(), *ys = y_.data(), *samples = samples_.data(), *scores = scores_.data();
  for (int y = 0; y < span; y++) {
    for (int x = 0; x < stride; x += kLanes) {
      const Floats at = counting() + float(x);
      store(xs + y * stride + x, y * stepV.x + at * stepU.x), store(ys + y * stride + x, y * stepV.y + at * stepU.y);
    }
  }
  patch.read(xs, ys, Homography(corners).origin - (0.5f * (span - 1)) * (stepU + stepV), span * stride, samples);

  // The sums along each row of taps serve every shift down.
  float *sums = xs, *energies = ys;
  for (int y = 0; y < span; y++) {
    for (int x = 0; x < shifts; x += kLanes) {
      Floats sum = {}, energy = {};
      for (int j = 0; j < taps; j++) {
        const Floats value = load(samples + y * stride + x + 2 * j) - 128;
        sum += value, energy += value * value;
      }
      store(sums + y * stride + x, sum), store(energies + y * stride + x, energy);
    }
  }
  int offsets[(kMaxCells + 2) * (kMaxCells + 2) + 1], whites = 0;
  for (int i = 0; i < taps; i++) {
    const unsigned row = book.whites(id, i - margin) >> (1 - margin);
    for (int j = 0; j < taps; j++) offsets[whites] = 2 * (i * stride + j), whites += row >> j & 1;
  }
  const float count = taps * taps, whiteShare = whites / count, patternEnergy = whites * (1 - whiteShare) + 1e-3f;
  Floats most = splat(-2), mostAt = {};
  for (int y = 0; y < shifts; y++) {
    for (int x = 0; x < shifts; x += kLanes) {
      const int at = y * stride + x;
      Floats even = splat(-128.f * whites), odd = whites % 2 ? load(samples + at + offsets[whites - 1]) : Floats{};
      for (int k = 0; k + 1 < whites; k += 2) {
        even += load(samples + at + offsets[k]), odd += load(samples + at + offsets[k + 1]);
      }
      Floats sum = {}, energy = {};
      for (int i = 0; i < taps; i++) {
        sum += load(sums + at + 2 * i * stride), energy += load(energies + at + 2 * i * stride);
      }
      const Floats covariance = even + odd - whiteShare * sum;
      const Floats signedSquare = covariance * (covariance > 0 ? covariance : -covariance);
      const Floats score = signedSquare / ((energy - sum * sum / count + 50) * patternEnergy);
      store(scores + at, score);
      const auto better = (score > most) & (counting() < float(shifts - x));
      most = better ? score : most, mostAt = better ? counting() + float(at) : mostAt;
    }
  }
  const int best = int(greatest(most == greatest(most) ? mostAt : Floats{}));

  const int x = best % stride, y = best / stride;
  const float* peak = &scores_[best];
  const float u = x - reach + (x > 0 && x < shifts - 1 ? vertex(peak[-1], *peak, peak[1]) : 0);
  const float v = y - reach + (y > 0 && y < shifts - 1 ? vertex(peak[-stride], *peak, peak[stride]) : 0);
  for (Point& corner : corners) corner = corner + u * stepU + v * stepV;
  return std::sqrt(std::max(*peak, 0.f));
}

}  // namespace fiducial
