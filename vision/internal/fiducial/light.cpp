// Takes shadow and glare out of the samples.
#include "fit.hpp"

namespace fiducial {
namespace {

// smooth blurs a field with a triangle that reaches a little over one cell each way.
void smooth(const Grid& grid, Field& field) {
  constexpr int kSpan = 4, kStride = kMaxSide + 2 * kSpan;
  const int side = grid.side, stride = (side + 7) / 8 * 8 + 2 * kSpan;
  // Both passes read from a frame of zeros.
  alignas(32) float framed[kStride * kStride], across[kStride * kStride];
  auto triangle = [](const float* middle, int step) {
    Floats sum = float(kSpan + 1) * load(middle);
    for (int k = 1; k <= kSpan; k++) sum += float(kSpan + 1 - k) * (load(middle - k * step) + load(middle + k * step));
    return sum;
  };
  std::fill_n(framed, side * stride, 0.f);
  std::fill_n(across, (side + 2 * kSpan) * stride, 0.f);
  for (int y = 0; y < side; y++) {
    for (int x = 0; x < side; x += 4) store(framed + y * stride + kSpan + x, load<Float4>(&field[y * side + x]));
  }
  for (int y = 0; y < side; y++) {
    const float* from = framed + y * stride + kSpan;
    for (int x = 0; x < side; x += kLanes) store(across + (y + kSpan) * stride + x, triangle(from + x, 1));
  }
  for (int y = 0; y < side; y++) {
    const float* from = across + (y + kSpan) * stride;
    for (int x = 0; x < side; x += kLanes) store(&field[y * side + x], triangle(from + x, stride));
  }
}

// agreeing is the weight of a sample whose lightness is off by error.
inline Floats agreeing(Floats error) { return 1 / (1 + error * error * (1 / (0.35f * 0.35f))); }

}  // namespace

// evenOut regresses the samples on the pattern around each point, and rescales them to one black and one white.
// It trusts a point less where the contrast has gone, or where it still disagrees, as on a shadow's edge.
void Fitter::evenOut() {
  Field &value = samples_.value, &weight = samples_.weight;
  Field n, s, t, st, tt;
  const int count = grid_.count;
  for (int i = 0; i < count; i += kLanes) {
    const Floats w = load(&weight[i]), seen = w * load(&value[i]), light = load(&pattern_.light[i]);
    store(&n[i], w), store(&s[i], seen), store(&t[i], w * light);
    store(&st[i], seen * light), store(&tt[i], w * light * light);
  }
  for (Field* field : {&n, &s, &t, &st, &tt}) smooth(grid_, *field);

  constexpr float kPull = 0.004f;  // towards the marker's overall contrast, where the pattern is all one colour
  const float overall = contrast_;
  for (int i = 0; i < count; i += kLanes) {
    const Floats share = 1 / (load(&n[i]) + 1e-3f), meanValue = load(&s[i]) * share, meanLight = load(&t[i]) * share;
    const Floats local = (load(&st[i]) * share - meanValue * meanLight + kPull * overall) /
                         (load(&tt[i]) * share - meanLight * meanLight + kPull);
    const Floats level = (load(&value[i]) - meanValue + local * meanLight) / within(local, 0.2f * overall, INFINITY);
    const Floats relative = local * (1 / overall), trust = within(2 * relative - 0.3f, 0.01f, 1);
    store(&localContrast_[i], relative);
    store(&value[i], overall * level);
    store(&weight[i], load(&weight[i]) * trust * agreeing(level - load(&pattern_.light[i])));
  }
}

// unshade divides a Shadow out of the samples, and trusts them less in it. True light is taken to be
// veil + gain × (black + white), where the veil is the lens's glare and the sensor's offset.
bool Fitter::unshade(int step) {
  constexpr float kLeastGain = 0.06f;  // of the greatest; where there is less, something covers the marker
  Field &value = samples_.value, &weight = samples_.weight;
  Field &white = scratch_, &gain = localContrast_;
  const int count = grid_.count;
  const bool inverted = frame_.flip;
  for (int i = 0; i < count; i++) {
    value[i] = inverted ? 255 - value[i] : value[i];
    white[i] = inverted ? 1 - pattern_.light[i] : pattern_.light[i];
    gain[i] = step == 0 ? 1 : gain[i];
  }
  float veil = 0, black = 0, contrast = 0;
  auto regress = [&] {
    System system{};
    for (int i = 0; i < count; i++) {
      const Float4 terms = {1, gain[i], gain[i] * white[i], value[i]};
      for (int k = 0; k < 3; k++) store(system.at[k], load<Float4>(system.at[k]) + weight[i] * terms[k] * terms);
    }
    system.at[0][0] *= 1.01f;  // where the gain hardly varies, there is no telling a veil from black
    if (!system.solve(3)) return false;
    veil = system.at[0][3], black = system.at[1][3], contrast = system.at[2][3];
    return contrast > 1;
  };
  for (int round = 0; round < (step == 0 ? 2 : 1); round++) {
    if (!regress()) return false;
    shadow_.probes.clear();
    for (int i = 0; i < count; i++) {
      if (weight[i] == 0) continue;
      shadow_.probes.push_back({grid_.u[i], grid_.v[i], value[i] - veil, black + contrast * white[i]});
    }
    if (step == 0 && round == 0) shadow_.aim(grid_);
    if (step == 1) shadow_.refine(grid_);
    shadow_.measure(grid_);
    for (int i = 0; i < count; i++) gain[i] = shadow_.gain(grid_.u[i], grid_.v[i]);
  }
  Floats most = {};
  for (int i = 0; i < count; i += kLanes) {
    const Floats lit = load(&gain[i]) * load(&white[i]);
    most = lit > most ? lit : most;
  }
  const float brightest = std::max(greatest(most), 1e-3f);
  for (int i = 0; i < count; i += kLanes) {
    const Floats lit = load(&gain[i]), relative = lit * (1 / brightest);
    const Floats level = ((load(&value[i]) - veil) / within(lit, kLeastGain * brightest, INFINITY) - black) / contrast;
    const Floats bounded = within(level, -0.25f, 1.25f), trust = within(2 * relative, 0.05f, 1);
    store(&value[i], brightest * contrast * (inverted ? 1 - bounded : bounded));
    store(&weight[i], load(&weight[i]) * trust * agreeing(level - load(&white[i])));
  }
  return true;
}

}  // namespace fiducial
