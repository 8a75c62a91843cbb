#include "fit.hpp"

namespace fiducial {
namespace {

constexpr int kMaxSteps = 12;
constexpr float kLeastContrast = 6;  // grey levels
// A step this small leaves a far smaller error.
constexpr float kSettledCells = 0.03f, kSettledPixels = 0.3f;
// A change of blur that is worth drawing the pattern again.
constexpr float kRedrawRatio = 0.1f;
// Patterns are drawn at blurs this ratio apart and at these steps of margin, so that the same ones recur.
constexpr float kBlurRatio = 1.1375f, kMarginStep = 1.f / 16;

// Neighbouring samples share their errors; about this many count as one.
constexpr float kSamplesPerError = 6;

bool differ(const Pose& pose, const Look& look) {
  const Blur &a = pose.blur, &b = look.blur;
  return std::abs(a.deviation.x - b.deviation.x) > kRedrawRatio * b.deviation.x ||
         std::abs(a.deviation.y - b.deviation.y) > kRedrawRatio * b.deviation.y ||
         length(a.streak - b.streak) > kRedrawRatio || std::abs(pose.margin - look.margin) > 1.5f * kMarginStep;
}

float roundedBlur(float cells) {
  float rounded = kLeastBlur;
  for (const float wanted = boundedBlur(cells); rounded * (1 + kBlurRatio) / 2 < wanted;) rounded *= kBlurRatio;
  return rounded;
}

Look nearestLook(int id, const Pose& pose) {
  const Point deviation = {roundedBlur(pose.blur.deviation.x), roundedBlur(pose.blur.deviation.y)};
  return {id, {deviation, pose.blur.streak}, int(pose.margin / kMarginStep + 0.5f) * kMarginStep};
}

}  // namespace

bool Fitter::look(const View& frame, const Quad& corners) {
  // Shrinking to about one pixel a sample keeps sharp edges from falling between samples.
  const float side = std::sqrt(area(corners)), longest = 2 * std::max(length(axisU(corners)), length(axisV(corners)));
  const float pixels = std::min(side / 2 * grid_.spacing, breadth(corners) / grid_.cells / 2.5f);
  const bool large = pixels > 2.8f;  // then finer blocks, softened, leave less of their own pattern
  frame_ = frame;
  const int factor = int((large ? 0.6f : 1) * pixels + 0.5f);
  return patch_.take(frame, corners, 2 * longest / grid_.cells + 3, factor, large);
}

bool Fitter::fit(int id, Light light, Pose& pose, Word ignored) {
  light_ = light;
  Look drawn{};
  const System* gram = nullptr;
  const float settled = std::min(kSettledCells, kSettledPixels * grid_.cells / std::sqrt(area(pose.corners)));
  for (int step = 0; step < kMaxSteps; step++) {
    samples_.place(grid_, pose);
    samples_.read(grid_, patch_);
    const bool redraw = step == 0 || differ(pose, drawn), wasWeighted = weighted_;
    weighted_ = light != Light::kEven || ignored || !samples_.inside(patch_);
    if (weighted_ || step == 0) samples_.weigh(grid_, patch_);
    if (ignored) ignore(ignored);
    if (redraw) pattern_.draw(grid_, book_, drawn = nearestLook(id, pose));
    pose.blur = drawn.blur, pose.margin = drawn.margin;
    if (light == Light::kShadowed && !unshade(step)) return false;
    if ((step == 0 || light == Light::kPatchy) && !estimateContrast()) return false;
    if (light == Light::kPatchy) evenOut();
    if (weighted_) {
      gram = &grams_.weighted(grid_, pattern_, drawn.terms(), samples_.weight);
    } else if (redraw || wasWeighted) {
      gram = &grams_.plain(grid_, pattern_, drawn);
    }
    if (!solve(*gram, drawn, pose)) return false;
    const float movedCells = advance(pose);
    advanceBlur(pose);
    if (drawn.thin()) advanceMargin(pose);
    if (!plausible(pose.corners)) return false;
    if (step >= 2 && noise_ > 0.55f * variance_) return false;
    if (step < kMaxSteps - 1 && (movedCells >= settled || differ(pose, drawn))) continue;
    // A margin that reaches past the samples, or whose ground is as light, is as good as a wide one.
    if (pose.margin == kWidestThinMargin || amounts_[kSurround] > -0.08f * contrast_) pose.margin = 1;
    return movedCells < 5 * kSettledCells;
  }
  return false;
}

void Fitter::ignore(Word cells) {
  const int bits = book_.bits();
  for (; cells; cells &= cells - 1) {
    const int bit = __builtin_ctzll(cells);
    const Point middle = grid_.cell * Point{bit % bits - 0.5f * (bits - 1), bit / bits - 0.5f * (bits - 1)};
    for (int i = 0; i < grid_.count; i++) {
      const float distance = std::max(std::abs(grid_.u[i] - middle.x), std::abs(grid_.v[i] - middle.y));
      samples_.weight[i] *= distance > 0.7f * grid_.cell;
    }
  }
}

// estimateContrast regresses the samples on the pattern alone.
bool Fitter::estimateContrast() {
  Floats n = {}, s = {}, t = {}, ss = {}, st = {}, tt = {};
  for (int i = 0; i < grid_.count; i += kLanes) {
    const Floats w = load(&samples_.weight[i]), value = load(&samples_.value[i]) - 128;
    const Floats light = load(&pattern_.light[i]) - 0.5f * load(&pattern_.surround[i]);
    n += w, s += w * value, t += w * light;
    ss += w * value * value, st += w * value * light, tt += w * light * light;
  }
  const float count = total(n);
  if (count < (light_ == Light::kShadowed ? 0.3f : 0.6f) * grid_.count) return false;
  const float covariance = total(st) - total(s) * total(t) / count;
  contrast_ = covariance / (total(tt) - total(t) * total(t) / count);
  noise_ = (total(ss) - total(s) * total(s) / count - contrast_ * covariance) / count;
  return contrast_ > kLeastContrast;
}

// solve finds the amount of each term, in grey levels, by least squares with priors on the weakly seen ones.
bool Fitter::solve(const System& gram, const Look& look, const Pose& pose) {
  for (int i = 0; weighted_ && i < grid_.count; i += kLanes) {
    store(&scratch_[i], load(&samples_.value[i]) * load(&samples_.weight[i]));
  }
  const Field& weighted = weighted_ ? scratch_ : samples_.value;
  const int terms = look.terms();
  constexpr int kSide = kSystemWidth - 1;
  float moments[kTerms];
  project(grid_, pattern_, weighted, terms, moments);
  System system = gram;
  for (int i = 0; i < terms; i++) system.at[i][kSide] = moments[i];

  const float halfSide = std::sqrt(area(pose.corners)) / 2;
  const float samplesPerPixel = 1 / (halfSide * grid_.spacing * halfSide * grid_.spacing);
  const float errorVariance =
      (std::max(noise_, 0.f) / (contrast_ * contrast_) + 1e-4f) * kSamplesPerError * std::max(1.f, samplesPerPixel);
  auto expect = [&](int term, float amount, float deviation) {
    const float weight = errorVariance / (deviation * deviation);
    system.at[term][term] += weight;
    system.at[term][kSide] += weight * amount * contrast_;
  };
  expect(kSlopeU, 0, 0.1f), expect(kSlopeV, 0, 0.1f);
  expect(kBloom, 0, 0.4f), expect(kSurround, -0.4f, 0.4f), expect(kSmear, 0, 0.6f);
  expect(kBlurU, 0, 0.7f), expect(kBlurV, 0, 0.7f);
  for (int term = kShiftU; term <= kShearV; term++) expect(term, 0, grid_.cell);
  // Perspective and distortion grow with the angle that the marker fills, which the frame's size bounds.
  const float angle = halfSide / (0.4f * std::max(frame_.width, frame_.height));
  const Homography map(pose.corners);
  expect(kTiltU, map.h, angle + 0.002f), expect(kTiltV, map.g, angle + 0.002f);
  for (int k = 0; k < 4; k++) expect(kBendUU + k, -pose.bend[k], std::min(0.25f * angle, 0.04f));
  if (look.thin()) expect(kMargin, 0, 0.3f);

  if (!system.solve(terms)) return false;
  for (int i = 0; i < kSystemWidth; i++) amounts_[i] = i < terms ? system.at[i][kSide] : 0;

  const float count = gram.at[kBlack][kBlack], energy = dot(weighted.data(), samples_.value.data(), grid_.count);
  alignas(32) float explained[kSystemWidth] = {};
  for (int i = 0; i < terms; i++) addScaled(explained, gram.at[i], amounts_[i], kSystemWidth);
  double left = energy;
  for (int i = 0; i < terms; i++) left += amounts_[i] * (double(explained[i]) - 2 * moments[i]);
  noise_ = left / count;
  variance_ = (energy - moments[kBlack] * moments[kBlack] / count) / count;
  contrast_ = amounts_[kContrast];
  return contrast_ > kLeastContrast;
}

}  // namespace fiducial
