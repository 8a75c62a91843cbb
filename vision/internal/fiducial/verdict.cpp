// What counts as a marker. Nothing is reported unless this frame's pixels show its code.
#include <utility>

#include "engine.hpp"

namespace fiducial {
namespace {

constexpr float kLeastCellPixels = 1.15f;
constexpr float kLeastCorrelation = 0.5f, kClearCorrelation = 0.8f;
constexpr float kWellExplained = 0.06f;
constexpr float kCrispCells = 0.03f;  // less cell noise than this cannot hide one wrong cell
constexpr float kMostGrowth = 1.7f;  // in area, from what was expected
constexpr int kRivalCells = 6;
constexpr float kRivalCost = 0.45f;  // for each differing cell; a rival that costs more is not worth a fit
constexpr float kBendableCost = 2;   // four clear cells, which a wrong code's fit can hide by changing shape

// tolerance is the most cell noise that is accepted. Clutter passes most easily for a code with few edges,
// under much blur, and with a flexible model; and a search gives it far more chances than a prediction does.
float tolerance(int edges, const Pose& pose, bool flexible, bool expected) {
  if (flexible && !expected && edges < 14) return 0;
  const float blur = std::max(pose.blur.deviation.x, pose.blur.deviation.y);
  const float forCode = std::min(0.045f + 0.0035f * edges, 0.19f), forBlur = std::clamp(0.29f / blur, 0.7f, 1.4f);
  return std::min(forCode * forBlur * (flexible ? 0.85f : 1) * (expected ? 1.35f : 1), 0.23f);
}

// inside allows the tip of a corner to be cut off.
bool inside(const View& frame, const Quad& quad, int cells) {
  const float slack = 0.4f * breadth(quad) / cells;
  return std::all_of(quad.begin(), quad.end(), [&](Point p) {
    return p.x >= -slack && p.y >= -slack && p.x <= frame.width - 1 + slack && p.y <= frame.height - 1 + slack;
  });
}

}  // namespace

// attempt fits one marker and judges the result.
Engine::Verdict Engine::attempt(const View& frame, Light light, bool expected, Sighting& sighting) {
  work_.fits++;
  if (!fitter_.fit(sighting.id, light, sighting.pose)) return Verdict::kNothing;
  const Quad& corners = sighting.pose.corners;
  if (breadth(corners) < kLeastCellPixels * book_.cells() || !inside(frame, corners, book_.cells())) return Verdict::kNothing;
  const Evidence& e = evidence_ = fitter_.weigh(sighting.id);

  if (e.errors) {
    // Even a wrong code finds the border and the blur, after which the cells read better.
    book_.closest(e.lightness, book_.bits() / 2, 1, rivals_);
    if (!rivals_.empty() && book_.distance(sighting.id, rivals_[0]) > 0) {
      reread_ = rivals_[0];
      return Verdict::kOtherMarker;
    }
  }
  const bool flexible = light == Light::kPatchy || sighting.pose.ripple.pitch > 0;
  const float most = tolerance(book_.edges(sighting.id), sighting.pose, flexible, expected);
  if (e.cellNoise > most || e.unexplained > 1.2f * most) return Verdict::kUnclear;
  if (e.lostCells > (expected ? 0.22f : 0.12f) * book_.cells() * book_.cells()) return Verdict::kUnclear;
  // The cells that are not erased must rule out every other marker, with more to spare for each wrong one.
  const int spare = expected ? (light == Light::kPatchy ? 2 : 1) + ones(e.errors) / 2 : 1 + 3 * ones(e.errors);
  if (e.erasures && book_.separation(sighting.id, e.erasures) < spare) return Verdict::kUnclear;
  const float crisp = kCrispCells * std::sqrt(float(book_.isolation(sighting.id))) * (light == Light::kPatchy ? 0.6f : 1);
  return e.cellNoise > crisp ? challenge(light, sighting) : Verdict::kMarker;
}

// challenge fits the codes that the cells lean towards. Under blur, a fit can hide much of a wrong code's error.
Engine::Verdict Engine::challenge(Light light, const Sighting& sighting) {
  book_.closest(evidence_.lightness, kRivalCells, 5, rivals_);
  for (const Match& rival : rivals_) {
    const int distance = book_.distance(sighting.id, rival);
    if (distance == 0 || rival.cost > kRivalCost * distance) continue;
    Pose pose = turned(sighting.pose, rival.turn);
    work_.fits++;
    if (!fitter_.fit(rival.id, light, pose)) continue;
    const float ratio = fitter_.weigh(rival.id).unexplained / evidence_.unexplained;
    if (ratio > 1.25f) continue;
    reread_ = rival;
    return ratio < 1 ? Verdict::kOtherMarker : Verdict::kUnclear;
  }
  return Verdict::kMarker;
}

Engine::Verdict Engine::attemptRippled(const View& frame, bool expected, Sighting& sighting) {
  Verdict verdict = Verdict::kUnclear;
  sighting.pose.blur = {{0.3f, 0.3f}};
  for (int round = 0; round < 3 && verdict == Verdict::kUnclear; round++) {
    fitter_.straighten(sighting.id, sighting.pose);
    verdict = attempt(frame, Light::kEven, expected, sighting);
    if (evidence_.unexplained > 0.3f - 0.12f * round) break;
  }
  return verdict;
}

// isAnother lets the codes that the last fit's cells lean towards have their say, before a flexible
// model gets the chance to bend one of them into the expected marker.
bool Engine::isAnother(const View& frame, const Sighting& sighting) {
  const float unexplained = evidence_.unexplained;
  book_.closest(evidence_.lightness, kRivalCells, 5, guesses_);
  return std::any_of(guesses_.begin(), guesses_.end(), [&](const Match& rival) {
    const int distance = book_.distance(sighting.id, rival);
    Sighting other{rival.id, turned(sighting.pose, rival.turn)};
    return distance > 0 && rival.cost < std::max(kRivalCost * distance, kBendableCost) &&
           attempt(frame, Light::kEven, true, other) == Verdict::kMarker && evidence_.unexplained < unexplained / 2;
  });
}

bool Engine::follow(const View& frame, float radius, Sighting& sighting) {
  Sighting start = sighting;
  if (start.id < 0 || start.id >= book_.count() || !plausible(start.pose.corners)) return false;
  if (!(start.pose.blur.deviation.x > 0)) start.pose.blur = {{0.3f, 0.3f}};
  if (locator_.locate(frame, book_, start.id, 0, start.pose.corners) < kClearCorrelation) {
    start.pose.corners = sighting.pose.corners;
    if (locator_.locate(frame, book_, start.id, radius, start.pose.corners) < kLeastCorrelation) return false;
  }
  if (!plausible(start.pose.corners) || !fitter_.look(frame, start.pose.corners)) return false;

  // Plain first. If that leaves much unexplained, keep whichever of shadow and ripple explains more.
  float least = INFINITY;
  for (int model = 0; model < 3 && least > kWellExplained; model++) {
    Sighting trial = start;
    const Verdict verdict = model == 2 ? attemptRippled(frame, true, trial)
                                       : attempt(frame, model == 0 ? Light::kEven : Light::kPatchy, true, trial);
    const bool fitted = verdict == Verdict::kOtherMarker || verdict == Verdict::kUnclear;
    if (model == 0 && fitted && isAnother(frame, trial)) return false;
    if (verdict != Verdict::kMarker || evidence_.unexplained > 0.7f * least) continue;
    const float growth = area(trial.pose.corners) / area(start.pose.corners);
    if (growth < 1 / kMostGrowth || growth > kMostGrowth) continue;
    least = evidence_.unexplained;
    sighting = trial;
  }
  return least < INFINITY;
}

FiducialWork Engine::takeWork() { return std::exchange(work_, {}); }

}  // namespace fiducial
