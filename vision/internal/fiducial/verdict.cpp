// What counts as a marker. Nothing is reported unless this frame's pixels show its code.
#include "engine.hpp"

namespace fiducial {
namespace {

constexpr float kLeastCellPixels = 1.15f;
constexpr float kCrispCells = 0.03f;  // less cell noise than this cannot hide one wrong cell
constexpr float kPieceCells = 0.04f;  // a sharp, slanted marker has less cell noise, and a piece of one seldom does
constexpr float kHostCellPixels = 12;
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

// mayBeAPiece reports whether a sharp sighting could be what something light has left of a larger marker. That passes
// for a slanted one, in which the larger one's border also fills the next row of cells along a long side.
bool mayBeAPiece(const Codebook& book, const Sighting& sighting) {
  const Quad& quad = sighting.pose.corners;
  const Point blur = sighting.pose.blur.overall();
  if (breadth(quad) * breadth(quad) > 0.7f * area(quad) || std::max(blur.x, blur.y) > 0.35f) return false;
  const bool rows = length(axisU(quad)) > length(axisV(quad));
  for (int line : {book.border(), book.border() + book.bits() - 1}) {
    int whites = 0;
    for (int k = 0; k < book.cells(); k++) whites += book.white(sighting.id, rows ? line : k, rows ? k : line);
    if (whites == 0) return true;
  }
  return false;
}

// inside allows the tip of a corner to be cut off.
bool inside(const View& frame, const Quad& quad, int cells) {
  const float slack = 0.4f * breadth(quad) / cells;
  for (const Point p : quad) {
    if (p.x < -slack || p.y < -slack || p.x > frame.width - 1 + slack || p.y > frame.height - 1 + slack) return false;
  }
  return true;
}

}  // namespace

// judge fits one marker and judges the result.
Engine::Verdict Engine::judge(const View& frame, Light light, bool expected, Sighting& sighting) {
  work_.fits++;
  if (!fitter_.fit(sighting.id, light, sighting.pose)) return Verdict::kNothing;
  const Quad& corners = sighting.pose.corners;
  if (breadth(corners) < kLeastCellPixels * book_.cells()) return Verdict::kNothing;
  if (!inside(frame, corners, book_.cells())) return Verdict::kOutside;
  const Evidence& e = evidence_ = fitter_.weigh(sighting.id);

  if (e.errors) {
    // Even a wrong code finds the border and the blur, after which the cells read better.
    book_.closest(e.lightness, book_.bits() / 2, 1, rivals_);
    if (!rivals_.empty() && book_.distance(sighting.id, rivals_[0]) > 0) {
      reread_ = rivals_[0];
      return Verdict::kOtherMarker;
    }
  }
  const bool uneven = light != Light::kEven;
  const bool flexible = uneven || sighting.pose.ripple.pitch > 0 || sighting.pose.margin < 1;
  float most = tolerance(book_.edges(sighting.id), sighting.pose, flexible, expected);
  if (!expected && mayBeAPiece(book_, sighting)) most = std::min(most, kPieceCells);
  if (e.cellNoise > most || e.unexplained > 1.2f * most) return Verdict::kUnclear;
  // A lost cell in a shadow suggests that it is no shadow, but something in the way.
  const float lostShare = expected ? 0.22f : light == Light::kShadowed ? 0 : 0.12f;
  if (e.lostCells > lostShare * book_.cells() * book_.cells()) return Verdict::kUnclear;
  // The cells that are not erased must rule out every other marker, with more to spare for each wrong one.
  const int spare = expected ? (uneven ? 2 : 1) + ones(e.errors) / 2 : 1 + 3 * ones(e.errors);
  if (e.erasures && book_.separation(sighting.id, e.erasures) < spare) return Verdict::kUnclear;
  const Word covered = expected ? 0 : fitter_.covered(sighting.id);
  if (covered && book_.separation(sighting.id, e.erasures | covered) == 0) return Verdict::kUnclear;
  if (light == Light::kShadowed && !rimAgrees(frame, sighting)) return Verdict::kUnclear;
  const float crisp = kCrispCells * std::sqrt(float(book_.isolation(sighting.id))) * (uneven ? 0.6f : 1);
  const Verdict verdict = e.cellNoise > crisp ? challenge(light, sighting) : Verdict::kMarker;
  // A marker nested in a cell would pull the corners a little. Its host's are fitted again without that cell.
  if (verdict == Verdict::kMarker && !flexible && e.blemishes && breadth(corners) > kHostCellPixels * book_.cells()) {
    Pose pose = sighting.pose;
    if (fitter_.fit(sighting.id, light, pose, e.blemishes)) sighting.pose = pose;
  }
  return verdict;
}

// rimAgrees reads the cells under the shadow that the rim alone shows, which owes nothing to the code that was fitted.
bool Engine::rimAgrees(const View& frame, const Sighting& sighting) {
  if (!fitter_.showsShadow(frame, sighting.pose.corners)) return false;
  float lightness[kMaxBits * kMaxBits];
  fitter_.readShadowed(frame, sighting.pose.corners, lightness);
  Word wrong = book_.word(sighting.id);
  for (int i = 0; i < book_.bits() * book_.bits(); i++) wrong ^= Word(lightness[i] > 0) << i;
  return 2 * ones(wrong) < book_.isolation(sighting.id);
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

Engine::Verdict Engine::attempt(const View& frame, Model model, bool expected, Sighting& sighting) {
  sighting.model = model;
  if (model != kRippled) {
    const Light light = model == kPlain ? Light::kEven : model == kPatchy ? Light::kPatchy : Light::kShadowed;
    return judge(frame, light, expected, sighting);
  }
  Verdict verdict = Verdict::kUnclear;
  sighting.pose.blur = {{0.3f, 0.3f}};
  for (int round = 0; round < 3 && verdict == Verdict::kUnclear; round++) {
    fitter_.straighten(sighting.id, sighting.pose);
    verdict = judge(frame, Light::kEven, expected, sighting);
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
           attempt(frame, kPlain, true, other) == Verdict::kMarker && evidence_.unexplained < unexplained / 2;
  });
}

}  // namespace fiducial
