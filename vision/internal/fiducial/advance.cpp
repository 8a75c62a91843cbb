// Turns the amounts that a step of the fit has solved for into changes of the pose.
#include "fit.hpp"

namespace fiducial {
namespace {

constexpr float kShortestStreak = 1.5f, kLongestStreak = 4.2f;  // cells
constexpr float kShortestStreakPixels = 6;                      // less may be a round blur, seen obliquely

}  // namespace

// advance moves pose by the solved amounts, and returns how far its farthest corner went, in cells.
float Fitter::advance(Pose& pose) const {
  auto amount = [&](int term) { return amounts_[term] / contrast_; };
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
  auto amount = [&](int term, float low, float high) { return std::clamp(amounts_[term] / contrast_, low, high); };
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
  blur = {deviation};
  if (cells < kShortestStreak || pose.ripple.pitch > 0) return;
  const float angle = std::atan2(2 * uv, uu - vv) / 2;
  const Point streak = cells * Point{std::cos(angle), std::sin(angle)};
  const float pixels = grid_.cell * length(streak.x * axisU(pose.corners) + streak.y * axisV(pose.corners));
  if (pixels < kShortestStreakPixels) return;
  const float softness = boundedBlur(std::sqrt(std::max(uu + vv - excess, 0.f) / 2));
  blur = {{softness, softness}, streak};
}

// advanceMargin changes a thin margin's width, which shows only as far as the ground is darker.
void Fitter::advanceMargin(Pose& pose) const {
  const float change = amounts_[kMargin] / std::max(-amounts_[kSurround], 0.3f * contrast_);
  pose.margin = std::clamp(pose.margin + std::clamp(change, -0.2f, 0.2f), 0.f, kWidestThinMargin);
}

}  // namespace fiducial
