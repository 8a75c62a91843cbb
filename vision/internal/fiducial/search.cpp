// The cold search: dark contours at each scale, then quads, then codes, each test dearer than the last.
#include "engine.hpp"

namespace fiducial {
namespace {

constexpr int kLeastViewSide = 12;
constexpr int kLeastBusyPixels = 30000;

// Halfway suits blur and small markers. The darker level parts a marker from what touches it or shades
// its margin; the lighter one closes a thin border that white has bloomed into.
constexpr int kLevels[] = {128, 60, 180};

Quad fromFrame(const View& level, Quad quad) {
  for (Point& corner : quad) corner = level.fromFrame(corner);
  return quad;
}

bool known(const std::vector<Sighting>& sightings, const Quad& quad) {
  for (const Sighting& s : sightings) {
    if (same(s.pose.corners, quad)) return true;
  }
  return false;
}

}  // namespace

void Engine::search(const View& frame, const FiducialSearch& how, std::vector<Sighting>& sightings) {
  fitsLeft_ = how.most_failed_fits;
  refused_.clear();
  View level = frame.crop(how.left, how.top, how.right, how.bottom);
  const int busyPixels = std::max(kLeastBusyPixels, (level.width * level.height >> 2 * how.first_octave) / 8);
  for (int octave = 0; octave <= how.last_octave && fitsLeft_ > 0; octave++) {
    if (octave > 0) level = pyramid_[octave % 2].shrink(level, 2);
    if (std::min(level.width, level.height) < kLeastViewSide) return;
    if (octave >= how.first_octave) searchOctave(frame, level, how, octave == how.first_octave, busyPixels, sightings);
  }
}

void Engine::searchOctave(const View& frame, const View& level, const FiducialSearch& how, bool finest, int busyPixels,
                          std::vector<Sighting>& sightings) {
  // A marker that is small at a coarse scale has been seen at the finer one.
  const int cells = book_.cells(), leastSide = cells * (finest ? 2 : 3) / 2 + 1;
  const float toMargin = 1 + 1.f / cells;
  greys_.survey(level);
  corners_.clear();
  for (int pass = 0; pass < 3 && fitsLeft_ > 0; pass++) {
    if (!(how.passes >> pass & 1)) continue;
    work_.pixels += int64_t(level.width) * level.height;
    greys_.apply({kLevels[pass], pass == 0 ? busyPixels : busyPixels / 3}, dark_);
    tracer_.seed(dark_, std::min(leastSide - 2, 8));
    for (const Sighting& s : sightings) {
      const Quad quad = fromFrame(level, s.pose.corners);
      const bool roomy = how.passes & FIDUCIAL_NESTED && pass == 0 && breadth(quad) > 4 * leastSide;
      if (!roomy) tracer_.skip(grown(quad, toMargin));
    }
    candidates_.clear();
    for (Contour contour; tracer_.next(contour);) {
      const int width = contour.right - contour.left, height = contour.bottom - contour.top;
      const int shorter = std::min(width, height), longer = std::max(width, height);
      const bool solid = contour.area > 0 && shorter >= leastSide && longer <= 8 * shorter;
      Candidate candidate;
      const bool quad = solid && outliner_.outline(contour, greys_, candidate);
      if (quad && breadth(candidate.quad) >= 1.1f * cells) candidates_.push_back(candidate);
      // A shadow joins a black border to its surroundings, but cuts a white one into pieces, which may be quads.
      const bool part = frame.flip ? longer > cells : !quad && longer > 3 * cells;
      if (part && pass == 0 && how.passes & FIDUCIAL_CORNERS) corners_.collect(contour, greys_);
    }
    examineAll(frame, level, how.most_blobs, true, sightings);
  }
  if (!(how.passes & FIDUCIAL_CORNERS)) return;
  for (const Sighting& s : sightings) corners_.skip(grown(fromFrame(level, s.pose.corners), toMargin));
  candidates_.clear();
  corners_.pair(candidates_);
  examineAll(frame, level, how.most_blobs, false, sightings);
}

// examineAll spends the budget on the candidates with most contrast. Whole ones each have a contour of their own.
void Engine::examineAll(const View& frame, const View& level, int most, bool whole, std::vector<Sighting>& sightings) {
  std::stable_sort(candidates_.begin(), candidates_.end(), [](auto& a, auto& b) { return a.contrast > b.contrast; });
  candidates_.resize(std::min<size_t>(candidates_.size(), most));
  for (const Candidate& candidate : candidates_) {
    if (fitsLeft_ <= 0) return;
    work_.blobs++;
    Quad quad;
    for (int i = 0; i < 4; i++) quad[i] = level.toFrame(candidate.quad[i]);
    if (known(sightings, quad)) continue;
    const int64_t before = work_.fits;
    Sighting sighting;
    if (identify(frame, level, candidate, whole, sighting) && !known(sightings, sighting.pose.corners)) {
      settleSides(frame, sighting);
      sightings.push_back(sighting);
    } else {
      fitsLeft_ -= int(work_.fits - before);
    }
  }
}

}  // namespace fiducial
