#include "fit.hpp"

#include "cholesky.hpp"

namespace fiducial {
namespace {

constexpr int kMaxSteps = 12;
constexpr float kLeastContrast = 6;                    // grey levels
constexpr float kLeastBlur = 0.13f, kMostBlur = 1.1f;  // cells
// A step this small leaves a far smaller error.
constexpr float kSettledCells = 0.03f, kSettledPixels = 0.3f;
// A change of blur that is worth drawing the pattern again.
constexpr float kRedrawRatio = 0.1f;

// Neighbouring samples share their errors; about this many count as one.
constexpr float kSamplesPerError = 6;

constexpr float kShortestStreak = 1.5f, kLongestStreak = 4.2f;  // cells
constexpr float kShortestStreakPixels = 6;                      // less may be a round blur, seen obliquely

bool differ(const Blur& a, const Blur& b) {
  return std::abs(a.deviation.x - b.deviation.x) > kRedrawRatio * b.deviation.x ||
         std::abs(a.deviation.y - b.deviation.y) > kRedrawRatio * b.deviation.y ||
         length(a.streak - b.streak) > kRedrawRatio;
}

float boundedBlur(float cells) { return std::clamp(cells, kLeastBlur, kMostBlur); }

}  // namespace

bool Fitter::look(const View& frame, const Quad& corners) {
  // Shrinking to about one pixel a sample keeps sharp edges from falling between samples.
  const float side = std::sqrt(area(corners)), longest = 2 * std::max(length(axisU(corners)), length(axisV(corners)));
  const float pixels = std::min(side / 2 * grid_.spacing, breadth(corners) / grid_.cells / 2.5f);
  const bool large = pixels > 2.8f;  // then finer blocks, softened, leave less of their own pattern
  frame_ = frame;
  window_ = shrinker_.around(frame, corners, 2 * longest / grid_.cells + 3, int((large ? 0.6f : 1) * pixels + 0.5f));
  if (window_.width < 4 || window_.height < 4) return false;
  if (large) shrinker_.soften(window_);
  return true;
}

bool Fitter::fit(int id, Light light, Pose& pose) {
  light_ = light;
  pose.blur.deviation = {boundedBlur(pose.blur.deviation.x), boundedBlur(pose.blur.deviation.y)};
  Blur drawn{};
  const float settled = std::min(kSettledCells, kSettledPixels * grid_.cells / std::sqrt(area(pose.corners)));
  for (int step = 0; step < kMaxSteps; step++) {
    samples_.place(grid_, pose);
    samples_.read(grid_, window_);
    const bool weighted = !samples_.weigh(grid_, frame_) || light == Light::kPatchy;
    const bool redraw = differ(pose.blur, drawn);
    if (redraw) pattern_.draw(grid_, book_, id, drawn = pose.blur);
    pose.blur = drawn;
    if ((step == 0 || light == Light::kPatchy) && !estimateContrast()) return false;
    if (light == Light::kPatchy) evenOut();
    if (redraw || weighted) formGram(weighted);
    if (!solve(pose)) return false;
    const float movedCells = advance(pose);
    advanceBlur(pose);
    if (!plausible(pose.corners)) return false;
    if (step >= 2 && noise_ > 0.55f * variance_) return false;
    if (movedCells < settled && !differ(pose.blur, drawn)) return true;
    if (step == kMaxSteps - 1) return movedCells < 5 * kSettledCells;
  }
  return false;
}

// estimateContrast regresses the samples on the pattern alone.
bool Fitter::estimateContrast() {
  Float4 n = {}, s = {}, t = {}, ss = {}, st = {}, tt = {};
  for (int i = 0; i < grid_.count; i += 4) {
    const Float4 w = load(&samples_.weight[i]), value = load(&samples_.value[i]) - 128;
    const Float4 light = load(&pattern_.terms[kContrast][i]);
    n += w, s += w * value, t += w * light;
    ss += w * value * value, st += w * value * light, tt += w * light * light;
  }
  const float count = total(n);
  if (count < 0.6f * grid_.count) return false;
  const float covariance = total(st) - total(s) * total(t) / count;
  contrast_ = covariance / (total(tt) - total(t) * total(t) / count);
  noise_ = (total(ss) - total(s) * total(s) / count - contrast_ * covariance) / count;
  return contrast_ > kLeastContrast;
}

void Fitter::formGram(bool weighted) {
  static_assert(kTerms % 3 == 0, "terms are taken three by three");
  Field scaled[3];
  for (int i = 0; i < kTerms; i += 3) {
    const Field* left = &pattern_.terms[i];
    if (weighted) {
      for (int a = 0; a < 3; a++) {
        for (int k = 0; k < grid_.count; k++) scaled[a][k] = left[a][k] * samples_.weight[k];
      }
      left = scaled;
    }
    for (int j = 0; j <= i; j += 3) {
      const Field* right = &pattern_.terms[j];
      Float4 sums[3][3] = {};
      for (int k = 0; k < grid_.count; k += 4) {
        for (int a = 0; a < 3; a++) {
          for (int b = 0; b < 3; b++) sums[a][b] += load(&left[a][k]) * load(&right[b][k]);
        }
      }
      for (int a = 0; a < 3; a++) {
        for (int b = 0; b < 3; b++) gram_[i + a][j + b] = total(sums[a][b]);
      }
    }
  }
}

// solve finds the amount of each term, in grey levels, by least squares with priors on the weakly seen ones.
bool Fitter::solve(const Pose& pose) {
  Field weighted;
  for (int i = 0; i < grid_.count; i++) weighted[i] = samples_.value[i] * samples_.weight[i];
  double system[kTerms][kTerms], moments[kTerms];
  for (int i = 0; i < kTerms; i++) {
    amounts_[i] = moments[i] = dot(weighted.data(), pattern_.terms[i].data(), grid_.count);
    std::copy_n(gram_[i], i + 1, system[i]);
  }

  const float halfSide = std::sqrt(area(pose.corners)) / 2;
  const float samplesPerPixel = 1 / (halfSide * grid_.spacing * halfSide * grid_.spacing);
  const double errorVariance =
      (std::max(noise_, 0.f) / (contrast_ * contrast_) + 1e-4) * kSamplesPerError * std::max(1.f, samplesPerPixel);
  auto expect = [&](int term, float amount, float deviation) {
    const double weight = errorVariance / (deviation * deviation);
    system[term][term] += weight;
    amounts_[term] += weight * amount * contrast_;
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

  if (!factorise(system, kTerms)) return false;
  substitute(system, kTerms, amounts_);

  const double count = gram_[kBlack][kBlack], energy = dot(weighted.data(), samples_.value.data(), grid_.count);
  double left = energy;
  for (int i = 0; i < kTerms; i++) {
    left += amounts_[i] * (amounts_[i] * gram_[i][i] - 2 * moments[i]);
    for (int j = 0; j < i; j++) left += 2 * amounts_[i] * amounts_[j] * gram_[i][j];
  }
  noise_ = left / count;
  variance_ = (energy - moments[kBlack] * moments[kBlack] / count) / count;
  contrast_ = amounts_[kContrast];
  return contrast_ > kLeastContrast;
}

// advance moves pose by the solved amounts, and returns how far its farthest corner went, in cells.
float Fitter::advance(Pose& pose) const {
  auto amount = [&](int term) { return float(amounts_[term] / contrast_); };
  Quad moves;
  float farthest = 0;
  for (int i = 0; i < 4; i++) {
    const auto [u, v] = kSquare[i];
    moves[i] = {amount(kShiftU) + amount(kStretchU) * u + amount(kShearU) * v + amount(kTiltU) * u * v,
                amount(kShiftV) + amount(kStretchV) * v + amount(kShearV) * u + amount(kTiltV) * u * v};
    farthest = std::max(farthest, length(moves[i]) / grid_.cell);
  }
  const float share = std::min(1.f, 0.7f / (farthest + 1e-6f));
  const Homography map(pose.corners);
  for (int i = 0; i < 4; i++) pose.corners[i] = map(kSquare[i] + share * moves[i]);
  for (int k = 0; k < 4; k++) pose.bend[k] += share * amount(kBendUU + k);
  return farthest;
}

// advanceBlur changes the blur by the solved amounts, and makes a streak of one that is much longer than wide.
void Fitter::advanceBlur(Pose& pose) const {
  auto amount = [&](int term, float low, float high) { return std::clamp(float(amounts_[term] / contrast_), low, high); };
  auto widened = [&](float deviation, Term term) { return boundedBlur(deviation * (1 + amount(term, -0.45f, 0.8f))); };
  Blur& blur = pose.blur;
  if (blur.streaked()) {
    blur.deviation.x = blur.deviation.y = widened(blur.deviation.x, kSmear);
    blur.streak = blur.streak + Point{amount(kBlurU, -0.7f, 0.7f), amount(kBlurV, -0.7f, 0.7f)};
    blur.streak = std::min(1.f, kLongestStreak / length(blur.streak)) * blur.streak;
    return;
  }
  const Point deviation = {widened(blur.deviation.x, kBlurU), widened(blur.deviation.y, kBlurV)};
  const float uu = deviation.x * deviation.x, vv = deviation.y * deviation.y;
  const float uv = amount(kSmear, -0.9f, 0.9f) * deviation.x * deviation.y;
  const float excess = length({uu - vv, 2 * uv}), cells = std::sqrt(12 * excess);
  const float angle = std::atan2(2 * uv, uu - vv) / 2;
  const Point streak = cells * Point{std::cos(angle), std::sin(angle)};
  const float pixels = grid_.cell * length(streak.x * axisU(pose.corners) + streak.y * axisV(pose.corners));
  blur = {deviation};
  if (cells < kShortestStreak || pixels < kShortestStreakPixels || pose.ripple.pitch > 0) return;
  const float softness = boundedBlur(std::sqrt(std::max(uu + vv - excess, 0.f) / 2));
  blur = {{softness, softness}, streak};
}

}  // namespace fiducial
