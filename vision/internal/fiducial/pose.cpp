#include "pose.hpp"

namespace fiducial {

void Samples::place(const Grid& grid, const Pose& pose) {
  const Homography map(pose.corners);
  for (int row = 0; row < grid.side; row++) {
    const float atV = grid.at[row], bowV = 1 - atV * atV;
    for (int column = 0; column < grid.side; column += 4) {
      const Float4 atU = load(grid.at + column), bowU = 1 - atU * atU;
      const Float4 u = atU + pose.bend[0] * bowU + pose.bend[1] * bowV;
      const Float4 v = atV + pose.bend[2] * bowU + pose.bend[3] * bowV;
      const Float4 scale = 1 / within(1 + map.g * u + map.h * v, 0.05f, 20);
      store(&x[row * grid.side + column], map.origin.x + scale * (map.a.x * u + map.b.x * v));
      store(&y[row * grid.side + column], map.origin.y + scale * (map.a.y * u + map.b.y * v));
    }
  }
  if (pose.ripple.pitch == 0) return;
  for (int i = 0; i < grid.count; i++) x[i] += pose.ripple.at(y[i]);
}

void Samples::read(const Grid& grid, const View& view, float shift) {
  const View local = view;  // so that the stores below cannot alias it
  for (int i = 0; i < grid.count; i += 4) store(&value[i], local.atFrame(load(&x[i]) + shift, load(&y[i])));
}

bool Samples::weigh(const Grid& grid, const View& frame) {
  const float right = frame.width - 1, bottom = frame.height - 1;
  Float4 count = {};
  for (int i = 0; i < grid.count; i += 4) {
    const Float4 px = load(&x[i]), py = load(&y[i]);
    const Float4 inside = ((px >= 0) & (px <= right) & (py >= 0) & (py <= bottom)) ? splat(1) : splat(0);
    store(&weight[i], inside);
    count += inside;
  }
  return total(count) == grid.count;
}

}  // namespace fiducial
