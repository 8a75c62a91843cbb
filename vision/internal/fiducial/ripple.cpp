// Finds the shift of each band of rows by dynamic programming.
#include "fit.hpp"

namespace fiducial {
namespace {

constexpr int kReach = 7, kShifts = 2 * kReach + 1;
constexpr float kStepCells = 0.2f;
constexpr float kStiffness = 0.12f;  // the cost of one step between bands, in wholly wrong samples

using Costs = float[Ripple::kKnots][kShifts];

// cheapestPath chooses one shift a band, in steps from the middle.
std::array<float, Ripple::kKnots> cheapestPath(Costs& costs) {
  int from[Ripple::kKnots][kShifts];
  for (int band = 1; band < Ripple::kKnots; band++) {
    for (int s = 0; s < kShifts; s++) {
      float least = INFINITY;
      from[band][s] = s;
      for (int before = 0; before < kShifts; before++) {
        const float cost = costs[band - 1][before] + kStiffness * (s - before) * (s - before);
        if (cost < least) least = cost, from[band][s] = before;
      }
      costs[band][s] += least;
    }
  }
  const float* last = costs[Ripple::kKnots - 1];
  int s = int(std::min_element(last, last + kShifts) - last);
  std::array<float, Ripple::kKnots> path;
  for (int band = Ripple::kKnots - 1; band >= 0; band--) {
    path[band] = s - kReach;
    if (band > 0) s = from[band][s];
  }
  return path;
}

}  // namespace

void Fitter::straighten(int id, Pose& pose) {
  pose.ripple = {};
  pose.bend = {};
  pattern_.draw(grid_, book_, id, pose.blur);
  samples_.place(grid_, pose);
  samples_.read(grid_, window_);

  // Black and white come from the histogram, which the ripple leaves alone.
  Field sorted = samples_.value;
  auto quantile = [&](float share) {
    const auto nth = sorted.begin() + int(share * grid_.count);
    std::nth_element(sorted.begin(), nth, sorted.begin() + grid_.count);
    return *nth;
  };
  const float black = quantile(0.08f), contrast = quantile(0.95f) - black + 1;

  Ripple ripple;
  const auto [top, bottom] = std::minmax_element(samples_.y.begin(), samples_.y.begin() + grid_.count);
  ripple.top = *top;
  ripple.pitch = (*bottom - *top) / (Ripple::kKnots - 1);
  const float step = kStepCells * std::sqrt(area(pose.corners)) / grid_.cells;
  int bands[kMaxSide * kMaxSide];
  for (int i = 0; i < grid_.count; i++) bands[i] = int(ripple.knot(samples_.y[i]) + 0.5f);
  Costs costs = {};
  for (int s = 0; s < kShifts; s++) {
    samples_.read(grid_, window_, (s - kReach) * step);
    for (int i = 0; i < grid_.count; i++) {
      const float error = (samples_.value[i] - black) / contrast - pattern_.terms[kContrast][i];
      costs[bands[i]][s] += error * error;
    }
  }
  const auto path = cheapestPath(costs);

  // The mean shift belongs to the marker's position.
  float mean = 0;
  for (int i = 0; i < grid_.count; i++) mean += path[bands[i]] / grid_.count;
  for (int k = 0; k < Ripple::kKnots; k++) {
    const float around = path[std::max(k - 1, 0)] + path[std::min(k + 1, Ripple::kKnots - 1)];
    ripple.shift[k] = step * (0.7f * path[k] + 0.15f * around - mean);
  }
  for (Point& corner : pose.corners) corner.x += step * mean;
  pose.ripple = ripple;
}

}  // namespace fiducial
