// Finds a known marker near its predicted place.
#include "engine.hpp"

namespace fiducial {
namespace {

constexpr float kLeastCorrelation = 0.5f, kClearCorrelation = 0.8f;
constexpr float kWellExplained = 0.06f;
constexpr float kWorthAModel = 0.7f;  // the most that a more flexible model may leave, of what a simpler one did
constexpr float kMostGrowth = 1.7f;   // in area, from what was expected

}  // namespace

bool Engine::follow(const View& frame, float radius, Sighting& sighting) {
  Sighting start = sighting;
  if (start.id < 0 || start.id >= book_.count() || !plausible(start.pose.corners)) return false;
  if (!fitter_.look(frame, start.pose.corners) ||
      locator_.nudge(fitter_.patch(), book_, start.id, start.pose) < kClearCorrelation) {
    start.pose.corners = sighting.pose.corners;
    if (locator_.locate(frame, book_, start.id, radius, start.pose) < kLeastCorrelation) return false;
    if (!plausible(start.pose.corners) || !fitter_.look(frame, start.pose.corners)) return false;
  }

  // Plain first, then the model that served last. The rest are tried only if more is unexplained than they left before.
  const float enough = std::max(kWellExplained, start.unexplained / kWorthAModel);
  const Model models[] = {kPlain, start.model, kShadowed, kPatchy, kRippled};
  float least = INFINITY;
  int tried = 0;
  for (; tried < 5 && least > (tried < 2 ? kWellExplained : enough); tried++) {
    const Model model = models[tried];
    if (tried == 1 ? model == kPlain : tried > 1 && model == start.model) continue;
    if (tried > 1 && model == kShadowed && !fitter_.showsShadow(frame, start.pose.corners)) continue;
    Sighting trial = start;
    const Verdict verdict = attempt(frame, model, true, trial);
    const bool fitted = verdict == Verdict::kOtherMarker || verdict == Verdict::kUnclear;
    if (model == kPlain && (verdict == Verdict::kOutside || (fitted && isAnother(frame, trial)))) return false;
    if (verdict != Verdict::kMarker || evidence_.unexplained > kWorthAModel * least) continue;
    const float growth = area(trial.pose.corners) / area(start.pose.corners);
    if (growth < 1 / kMostGrowth || growth > kMostGrowth) continue;
    least = evidence_.unexplained;
    sighting = trial;
  }
  if (least == INFINITY) return false;
  sighting.unexplained = tried == 5 ? least : std::min(least, start.unexplained);
  return true;
}

}  // namespace fiducial
