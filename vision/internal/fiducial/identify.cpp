// Reads a quad that a search has found, and fits the codes that it may be.
#include "engine.hpp"

namespace fiducial {
namespace {

// A thin margin is read this far from the edge, in pixels, and its fit starts at this width, in cells.
constexpr float kThinMarginPixels = 0.6f, kThinMarginCells = 0.25f;
// A margin is not wide if, half a cell out, it has less than this share of the light of the white cells.
constexpr float kDimMargin = 0.85f;
// A fit that takes a shadow's edge for a side is about this far out, in cells.
constexpr float kShadowSlipCells = 0.6f;
// It leaves more cell noise than this, and can be corrected where a cell has this many pixels.
constexpr float kAstrayCells = 0.05f, kShadowCellPixels = 4;
// Two quads whose corners are this near, in cells, lead to the same fits.
constexpr float kSameCells = 0.25f;

Sighting startFrom(const Quad& corners, const Match& match, int cells, float margin) {
  const float blur = std::max(0.25f, 0.8f * cells / std::sqrt(area(corners)));
  return {match.id, {turned(corners, match.turn), {{blur, blur}}, margin}};
}

bool among(const std::vector<Quad>& quads, const Quad& q, float pixels) {
  for (const Quad& other : quads) {
    for (int turn = 0; turn < 4; turn++) {
      int near = 0;
      while (near < 4 && length(other[(near + turn) % 4] - q[near]) < pixels) near++;
      if (near == 4) return true;
    }
  }
  return false;
}

}  // namespace

bool Engine::identify(const View& frame, const View& level, Candidate candidate, bool whole, Sighting& sighting) {
  const int cells = book_.cells(), bits = book_.bits() * book_.bits();
  Quad& quad = candidate.quad;
  const float cellPixels = breadth(quad) / cells, near = kThinMarginPixels / cellPixels;
  const bool sharp = cellPixels > 3;  // enough to show a thin margin, or a shadow's edge
  if (!whole && !sharp) return false;
  const Border rough = readBorder(level, quad, cells, 0.5f);
  if (rough.agreement < (whole ? 0.7f : 0.55f)) {
    if (!sharp || !whole || readBorder(level, quad, cells, near).agreement < 0.85f) return false;
  }
  // Most quads are plain dark patches. No cell need be much lighter than the dimmest part of the margin.
  const float dimmest = std::max(rough.darkestWhite - rough.black, 0.3f * rough.contrast());
  if (Cells(level, quad, book_).lightest - rough.black < 0.3f * dimmest) return false;
  snapToEdges(level, cells, quad);
  const Border border = readBorder(level, quad, cells, 0.5f);
  const bool framed = border.agreement >= 0.75f && border.contrast() >= 0.3f * candidate.contrast + 1;
  if (!framed && !sharp) return false;

  Quad corners;
  for (int i = 0; i < 4; i++) corners[i] = level.toFrame(quad[i]);
  if (among(refused_, corners, kSameCells * cellPixels * level.scale)) return false;
  const Cells read(level, quad, book_);
  float lightness[kMaxBits * kMaxBits];
  auto guess = [&](int errors) {
    book_.closest(lightness, errors, 3, guesses_);
    return !guesses_.empty() && fitter_.look(frame, corners);
  };
  auto guessBetween = [&](float black, float white, int errors) {
    return read.lightness(black, white, lightness) >= 0.15f && guess(errors);
  };
  const int64_t before = work_.fits;

  // Under a hard shadow the border is still dark all round, and some of the margin is as light as any cell.
  // This comes first, since another model might pass there with its corners astray.
  const float whiteCells = read.lightest - border.black;
  const bool darkAllRound = frame.flip || border.lightestBlack - border.black < 0.35f * border.contrast();
  const bool paper = border.lightestWhite - border.black > kDimMargin * whiteCells;
  if (sharp && border.agreement > 0.55f && darkAllRound && paper && whiteCells > 0.1f * border.contrast() &&
      fitter_.showsShadow(level, quad)) {
    fitter_.readShadowed(level, quad, lightness);
    if (guess(bits / 8) && tryOnce(frame, corners, guesses_[0], kShadowed, sighting)) return true;
  }
  // What joined this quad to its surroundings is no shadow, and may hide some cells.
  if (!whole) return false;

  // Ground that is darker than the paper, and near, makes the white cells the only measure of white.
  if (sharp && border.contrast() < kDimMargin * whiteCells && whiteCells > 0.7f * candidate.contrast) {
    const Border rim = readBorder(level, quad, cells, near);
    const bool edged = rim.agreement > 0.85f && rim.lightestBlack - rim.black < 0.2f * whiteCells;
    if (edged && guessBetween(rim.black, read.lightest, bits / 12) &&
        tryGuesses(frame, corners, kThinMarginCells, false, sighting) == Verdict::kMarker) {
      return true;
    }
  }
  const bool clean = border.agreement > 0.85f && border.contrast() > 0.4f * candidate.contrast;
  if (framed && guessBetween(border.black, border.white, bits / 4)) {
    const Verdict verdict = tryGuesses(frame, corners, 1, clean, sighting);
    if (verdict != Verdict::kNothing) return verdict == Verdict::kMarker;
  }
  // Where shade or glare falls on a part, only a narrow band of greys divides black from white all round.
  const float band = (border.darkestWhite - border.lightestBlack) / border.contrast();
  if (framed && sharp && band > 0.05f && band < 0.5f &&
      guessBetween(border.lightestBlack, border.darkestWhite, bits / 12) &&
      tryOnce(frame, corners, guesses_[0], kPatchy, sighting)) {
    return true;
  }
  if (work_.fits > before) refused_.push_back(corners);
  return false;
}

bool Engine::tryOnce(const View& frame, const Quad& corners, const Match& match, Model model, Sighting& sighting) {
  sighting = startFrom(corners, match, book_.cells(), 1);
  return attempt(frame, model, false, sighting) == Verdict::kMarker;
}

// settleSides fits a marker again under a shadow, with each side moved, since a shadow's edge along one passes for it.
// The shadow then adds to a black border, or takes from a white one.
void Engine::settleSides(const View& frame, Sighting& sighting) {
  const bool poor = evidence_.cellNoise > kAstrayCells;
  if (!poor || breadth(sighting.pose.corners) < kShadowCellPixels * book_.cells()) return;
  // Beside a black border the shadow shows in the margin; a white border's hides under the side that has slipped.
  if (!frame.flip && !fitter_.showsShadow(frame, sighting.pose.corners)) return;
  const float shift = (frame.flip ? 2 : -2) * kShadowSlipCells / book_.cells();
  float least = evidence_.unexplained * (sighting.model == kShadowed ? 1 : 0.5f);  // a freer model must do far better
  for (int side = 0; side < 4; side++) {
    Sighting trial{sighting.id, {sighting.pose.corners, {sighting.pose.blur.deviation}}};
    const Homography map(sighting.pose.corners);
    const Point out = 0.5f * (kSquare[side] + kSquare[(side + 1) % 4]);
    for (int i : {side, (side + 1) % 4}) trial.pose.corners[i] = map(kSquare[i] + shift * out);
    if (!plausible(trial.pose.corners) || !fitter_.showsShadow(frame, trial.pose.corners)) continue;
    if (attempt(frame, kShadowed, true, trial) != Verdict::kMarker || evidence_.unexplained >= least) continue;
    least = evidence_.unexplained, sighting = trial;
  }
}

// tryGuesses tries the guesses at a quad's code. Only one with a clean border earns the dearer attempts.
Engine::Verdict Engine::tryGuesses(const View& frame, const Quad& corners, float margin, bool clean,
                                   Sighting& sighting) {
  const Match best = guesses_[0];
  const float bits = book_.bits() * book_.bits();
  if (best.cost < (clean ? 0.05f : 0.02f) * bits) {
    sighting = startFrom(corners, best, book_.cells(), margin);
    Verdict verdict = attempt(frame, kPlain, false, sighting);
    if (verdict == Verdict::kOtherMarker) {
      sighting = startFrom(sighting.pose.corners, reread_, book_.cells(), margin);
      verdict = attempt(frame, kPlain, false, sighting);
    }
    if (verdict == Verdict::kMarker || verdict == Verdict::kOutside) return verdict;
  }
  if (!clean || breadth(corners) < 3 * book_.cells()) return Verdict::kNothing;
  if (best.cost < 0.02f * bits && tryOnce(frame, corners, best, kPatchy, sighting)) return Verdict::kMarker;
  for (const Match& guess : guesses_) {
    if (tryOnce(frame, corners, guess, kRippled, sighting)) return Verdict::kMarker;
  }
  return Verdict::kNothing;
}

}  // namespace fiducial
