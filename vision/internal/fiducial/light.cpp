// Takes shadow and glare out of the samples.
#include "fit.hpp"

namespace fiducial {
namespace {

// smooth blurs a field with a triangle that reaches a little over one cell each way.
void smooth(const Grid& grid, Field& field) {
  constexpr int kReach = 4;
  for (int pass = 0; pass < 2; pass++) {
    Field sums{};
    for (int y = 0; y < grid.side; y++) {
      for (int k = std::max(0, y - kReach); k <= std::min(grid.side - 1, y + kReach); k++) {
        addScaled(&sums[y * grid.side], &field[k * grid.side], kReach + 1 - std::abs(k - y), grid.side);
      }
    }
    for (int y = 0; y < grid.side; y++) {
      for (int x = 0; x < grid.side; x++) field[x * grid.side + y] = sums[y * grid.side + x];
    }
  }
}

}  // namespace

// evenOut regresses the samples on the pattern around each point, and rescales them to one black and one white.
// It trusts a point less where the contrast has gone, or where it still disagrees, as on a shadow's edge.
void Fitter::evenOut() {
  const Field& light = pattern_.terms[kContrast];
  Field &value = samples_.value, &weight = samples_.weight;
  Field n = weight, s, t, st, tt, black;
  for (int i = 0; i < grid_.count; i++) {
    s[i] = weight[i] * value[i], t[i] = weight[i] * light[i];
    st[i] = s[i] * light[i], tt[i] = t[i] * light[i];
  }
  for (Field* field : {&n, &s, &t, &st, &tt}) smooth(grid_, *field);

  constexpr float kPull = 0.004f;  // towards the marker's overall contrast, where the pattern is all one colour
  for (int i = 0; i < grid_.count; i++) {
    const float share = 1 / (n[i] + 1e-3f), meanValue = s[i] * share, meanLight = t[i] * share;
    localContrast_[i] = (st[i] * share - meanValue * meanLight + kPull * contrast_) /
                        (tt[i] * share - meanLight * meanLight + kPull);
    black[i] = meanValue - localContrast_[i] * meanLight;
  }
  for (int i = 0; i < grid_.count; i++) {
    const float level = (value[i] - black[i]) / std::max(localContrast_[i], 0.2f * contrast_);
    const float error = (level - light[i]) / 0.35f;
    localContrast_[i] /= contrast_;
    const float trust = std::clamp(2 * localContrast_[i] - 0.3f, 0.01f, 1.f);
    value[i] = contrast_ * level;
    weight[i] *= trust / (1 + error * error);
  }
}

}  // namespace fiducial
