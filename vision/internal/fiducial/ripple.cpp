// Finds the shift of each band of rows by dynamic programming.
#include "fit.hpp"

namespace fiducial {
namespace {

constexpr int kReach = 7, kShifts = 2 * kReach + 1;
constexpr float kStepCells = 0.2f;
constexpr float kStiffness = 0.12f;  // the cost of one step between bands, in wholly wrong samples

using Costs = float[Ripple::kKnots][kShifts + 1];  // in whole vectors

// cheapestPath chooses one shift a band, in steps from the middle.
std::array<float, Ripple::kKnots> cheapestPath(Costs& costs) {
  Costs from;
  for (int band = 1; band < Ripple::kKnots; band++) {
    for (int s = 0; s < kShifts; s += kLanes) {
      const Floats shift = counting() + float(s);
      Floats least = splat(INFINITY), best = shift;
      for (int before = 0; before < kShifts; before++) {
        const Floats jump = shift - float(before), cost = costs[band - 1][before] + kStiffness * jump * jump;
        best = cost < least ? splat(before) : best, least = cost < least ? cost : least;
      }
      store(from[band] + s, best), store(costs[band] + s, load(costs[band] + s) + least);
    }
  }
  const float* last = costs[Ripple::kKnots - 1];
  int s = int(std::min_element(last, last + kShifts) - last);
  std::array<float, Ripple::kKnots> path;
  for (int band = Ripple::kKnots - 1; band >= 0; band--) {
    path[band] = s - kReach;
    if (band > 0) s = int(from[band][s]);
  }
  return path;
}

}  // namespace

void Fitter::straighten(int id, Pose& pose) {
  pose.ripple = {};
  pose.bend = {};
  pattern_.draw(grid_, book_, {id, pose.blur, pose.margin});
  samples_.place(grid_, pose);
  samples_.read(grid_, patch_);

  // Black and white come from the histogram, which the ripple leaves alone.
  int histogram[256] = {};
  for (int i = 0; i < grid_.count; i++) histogram[int(samples_.value[i] + 0.5f)]++;
  auto quantile = [&](float share) {
    int level = 0;
    for (int left = int(share * grid_.count); (left -= histogram[level]) >= 0;) level++;
    return float(level);
  };
  const float black = quantile(0.08f), contrast = quantile(0.95f) - black + 1;

  Ripple ripple;
  const auto [top, bottom] = std::minmax_element(samples_.y.begin(), samples_.y.begin() + grid_.count);
  ripple.top = *top;
  ripple.pitch = (*bottom - *top) / (Ripple::kKnots - 1);
  const float step = kStepCells * std::sqrt(area(pose.corners)) / grid_.cells;
  int bands[kMaxSide * kMaxSide];
  for (int i = 0; i < grid_.count; i += kLanes) {
    const Ints band = __builtin_convertvector(ripple.knot(load(&samples_.y[i])) + 0.5f, Ints);
    std::memcpy(bands + i, &band, sizeof band);
  }
  Costs costs = {};
  for (int first = 0; first < kShifts; first += 4) {
    // Four shifts at a time go into their bands as one vector.
    Field errors[4];
    for (int s = 0; s < 4; s++) {
      samples_.read(grid_, patch_, (first + s - kReach) * step);
      for (int i = 0; i < grid_.count; i += kLanes) {
        const Floats error = (load(&samples_.value[i]) - black) * (1 / contrast) - load(&pattern_.light[i]);
        store(&errors[s][i], error * error);
      }
    }
    for (int i = 0; i < grid_.count; i++) {
      float* to = costs[bands[i]] + first;
      store(to, load<Float4>(to) + Float4{errors[0][i], errors[1][i], errors[2][i], errors[3][i]});
    }
  }
  const auto path = cheapestPath(costs);

  // The mean shift belongs to the marker's position.
  float mean = 0;
  for (int i = 0; i < grid_.count; i++) mean += path[bands[i]];
  mean /= grid_.count;
  for (int k = 0; k < Ripple::kKnots; k++) {
    const float around = path[std::max(k - 1, 0)] + path[std::min(k + 1, Ripple::kKnots - 1)];
    ripple.shift[k] = step * (0.7f * path[k] + 0.15f * around - mean);
  }
  for (Point& corner : pose.corners) corner.x += step * mean;
  pose.ripple = ripple;
}

}  // namespace fiducial
