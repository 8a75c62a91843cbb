// The cold search: dark blobs at each scale, then quads, then codes, each test dearer than the last.
#include "engine.hpp"

namespace fiducial {
namespace {

constexpr int kLeastViewSide = 12;
constexpr int kLeastBusyPixels = 30000;

// Halfway suits blur and small markers. The darker level parts a marker from what touches it or shades
// its margin; the lighter one closes a thin border that white has bloomed into.
constexpr int kLevels[] = {128, 60, 180};

bool covered(const std::vector<Sighting>& sightings, Point p) {
  return std::any_of(sightings.begin(), sightings.end(), [&](auto& s) { return contains(s.pose.corners, p); });
}

Sighting startFrom(const Quad& corners, const Match& match, int cells) {
  const float blur = std::max(0.25f, 0.8f * cells / std::sqrt(area(corners)));
  return {match.id, {turned(corners, match.turn), {{blur, blur}}}};
}

}  // namespace

void Engine::search(const View& frame, const FiducialSearch& how, std::vector<Sighting>& sightings) {
  fitsLeft_ = how.most_failed_fits;
  View level = frame.crop(how.left, how.top, how.right, how.bottom);
  const int busyPixels = std::max(kLeastBusyPixels, (level.width * level.height >> 2 * how.first_octave) / 8);
  for (int octave = 0; octave <= how.last_octave; octave++) {
    if (octave > 0) level = pyramid_[octave % 2].shrink(level, 2);
    if (std::min(level.width, level.height) < kLeastViewSide) return;
    if (octave < how.first_octave) continue;
    blobs_.survey(level);
    for (int pass = 0; pass < 3; pass++) {
      if (!(how.thresholds >> pass & 1)) continue;
      work_.pixels += int64_t(level.width) * level.height;
      // A marker that is small at a coarse scale has been seen at the finer one.
      const int leastSide = book_.cells() * (octave > how.first_octave ? 3 : 2) / 2 + 1;
      auto& blobs = blobs_.find({kLevels[pass], pass == 0 ? busyPixels : busyPixels / 3}, leastSide);
      // The budget goes to the blobs with most contrast.
      std::sort(blobs.begin(), blobs.end(), [](const Blob& a, const Blob& b) {
        return a.contrast != b.contrast ? a.contrast > b.contrast : a.spans < b.spans;
      });
      blobs.resize(std::min<size_t>(blobs.size(), how.most_blobs));
      for (const Blob& blob : blobs) {
        if (fitsLeft_ <= 0) return;
        examine(frame, level, blob, sightings);
      }
    }
  }
}

void Engine::examine(const View& frame, const View& level, const Blob& blob, std::vector<Sighting>& sightings) {
  work_.blobs++;
  const int cells = book_.cells(), bits = book_.bits() * book_.bits();
  Quad quad;
  if (!outliner_.outline(blob, blobs_.extents(blob), quad) || breadth(quad) < 1.1f * cells) return;
  if (readBorder(level, quad, cells).agreement < 0.7f || covered(sightings, level.toFrame(centre(quad)))) return;
  snapToEdges(level, cells, quad);
  const Border border = readBorder(level, quad, cells);
  if (border.agreement < 0.75f || border.white - border.black < 0.3f * blob.contrast + 1) return;

  // Where shadow or glare falls on a part, only a narrow band of greys divides black from white all round.
  const float contrast = border.white - border.black, band = border.darkestWhite - border.lightestBlack;
  const bool patchy = band > 0.05f * contrast && band < 0.5f * contrast && breadth(quad) > 3 * cells;
  const bool clean = border.agreement > 0.85f && contrast > 0.4f * blob.contrast;
  Quad corners;
  for (int i = 0; i < 4; i++) corners[i] = level.toFrame(quad[i]);
  auto guess = [&](float black, float white, int errors) {
    float lightness[(kMaxCells - 2) * (kMaxCells - 2)];
    if (readCells(level, quad, cells, black, white, lightness) < 0.15f) return false;
    book_.closest(lightness, errors, 3, guesses_);
    return !guesses_.empty() && fitter_.look(frame, corners);
  };

  const int64_t before = work_.fits;
  Sighting sighting;
  bool found = guess(border.black, border.white, bits / 4) && identify(frame, corners, clean, sighting);
  if (!found && patchy && guess(border.lightestBlack, border.darkestWhite, bits / 12)) {
    sighting = startFrom(corners, guesses_[0], cells);
    found = attempt(frame, Light::kPatchy, false, sighting) == Verdict::kMarker;
  }
  if (found && !covered(sightings, centre(sighting.pose.corners))) {
    sightings.push_back(sighting);
  } else {
    fitsLeft_ -= int(work_.fits - before);
  }
}

// identify tries the guesses at a quad's code. Only one with a clean border earns the dearer attempts.
bool Engine::identify(const View& frame, const Quad& quad, bool clean, Sighting& sighting) {
  auto start = [&](const Quad& corners, const Match& match) { sighting = startFrom(corners, match, book_.cells()); };
  const Match best = guesses_[0];
  const float bits = book_.bits() * book_.bits();
  if (best.cost < (clean ? 0.05f : 0.02f) * bits) {
    start(quad, best);
    Verdict verdict = attempt(frame, Light::kEven, false, sighting);
    if (verdict == Verdict::kOtherMarker) {
      start(Quad(sighting.pose.corners), reread_);
      verdict = attempt(frame, Light::kEven, false, sighting);
    }
    if (verdict == Verdict::kMarker) return true;
  }
  if (!clean || breadth(quad) < 3 * book_.cells()) return false;
  if (best.cost < 0.02f * bits) {
    start(quad, best);
    if (attempt(frame, Light::kPatchy, false, sighting) == Verdict::kMarker) return true;
  }
  for (const Match& guess : guesses_) {
    start(quad, guess);
    if (attemptRippled(frame, false, sighting) == Verdict::kMarker) return true;
  }
  return false;
}

}  // namespace fiducial
