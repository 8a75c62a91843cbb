#include "pose.hpp"

namespace fiducial {

void Samples::place(const Grid& grid, const Pose& pose) {
  const Homography map(pose.corners);
  const auto bend = pose.bend;
  const int count = grid.count, side = grid.side;
  for (int i = 0; i < count; i += kLanes) {
    const Floats atU = load(&grid.u[i]), atV = load(&grid.v[i]), bowU = 1 - atU * atU, bowV = 1 - atV * atV;
    const Floats u = atU + bend[0] * bowU + bend[1] * bowV, v = atV + bend[2] * bowU + bend[3] * bowV;
    const Floats scale = 1 / within(1 + map.g * u + map.h * v, 0.05f, 20);
    store(&x[i], map.origin.x + scale * (map.a.x * u + map.b.x * v));
    store(&y[i], map.origin.y + scale * (map.a.y * u + map.b.y * v));
  }
  // The grid's corners bound it, but for the bend and the ripple.
  float slack = 0;
  for (float amount : bend) slack += std::abs(amount) * length(pose.corners[2] - pose.corners[0]);
  if (pose.ripple.pitch > 0) {
    const Ripple ripple = pose.ripple;
    for (int i = 0; i < count; i += kLanes) store(&x[i], load(&x[i]) + ripple.at(load(&y[i])));
    for (float shift : pose.ripple.shift) slack = std::max(slack, 2 * std::abs(shift));
  }
  const auto [left, right] = std::minmax({x[0], x[side - 1], x[count - side], x[count - 1]});
  const auto [top, bottom] = std::minmax({y[0], y[side - 1], y[count - side], y[count - 1]});
  least_ = {left - slack, top - slack}, most_ = {right + slack, bottom + slack};
}

void Samples::weigh(const Grid& grid, const Patch& patch) {
  const Point least = patch.least(), most = patch.most();
  for (int i = 0, count = grid.count; i < count; i += kLanes) {
    const Floats px = load(&x[i]), py = load(&y[i]);
    store(&weight[i], ((px >= least.x) & (px <= most.x) & (py >= least.y) & (py <= most.y)) ? splat(1) : splat(0));
  }
}

}  // namespace fiducial
