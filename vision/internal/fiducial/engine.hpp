// Searches for unknown markers, follows known ones, and decides what counts as a marker.
#pragma once

#include <utility>

#include "api.h"
#include "fit.hpp"
#include "locate.hpp"
#include "outline.hpp"

namespace fiducial {

// Model is what a fit allows for, besides blur.
enum Model { kPlain, kPatchy, kShadowed, kRippled };

struct Sighting {
  int id;
  Pose pose;
  Model model = kPlain;
  float unexplained = 0;  // as in FiducialMemory
};

// same reports whether q is a marker's own quad, or a large part of it. A much smaller one may be nested in it.
inline bool same(const Quad& marker, const Quad& q) {
  return area(q) > 0.25f * area(marker) && area(marker) > 0.25f * area(q) && contains(marker, centre(q));
}

class Engine {
 public:
  Engine(int bits, int border, const Word* codes, int count) : book_(bits, border, codes, count), fitter_(book_) {}

  // search appends the markers that are not yet in the list.
  void search(const View& frame, const FiducialSearch& how, std::vector<Sighting>& sightings);

  // follow looks for a marker within radius pixels of where sighting has it, and corrects sighting.
  bool follow(const View& frame, float radius, Sighting& sighting);

  // work counts since the last call.
  FiducialWork takeWork() { return std::exchange(work_, {}); }

 private:
  enum class Verdict { kMarker, kUnclear, kOtherMarker, kOutside, kNothing };

  // search.cpp
  void searchOctave(const View& frame, const View& level, const FiducialSearch& how, bool finest, int busyPixels,
                    std::vector<Sighting>& sightings);
  void examineAll(const View& frame, const View& level, int most, bool whole, std::vector<Sighting>& sightings);

  // identify.cpp
  bool identify(const View& frame, const View& level, Candidate candidate, bool whole, Sighting& sighting);
  Verdict tryGuesses(const View& frame, const Quad& corners, float margin, bool clean, Sighting& sighting);
  bool tryOnce(const View& frame, const Quad& corners, const Match& match, Model model, Sighting& sighting);
  void settleSides(const View& frame, Sighting& sighting);

  // verdict.cpp
  Verdict attempt(const View& frame, Model model, bool expected, Sighting& sighting);
  Verdict judge(const View& frame, Light light, bool expected, Sighting& sighting);
  bool rimAgrees(const View& frame, const Sighting& sighting);
  Verdict challenge(Light light, const Sighting& sighting);
  bool isAnother(const View& frame, const Sighting& sighting);

  const Codebook book_;
  Fitter fitter_;
  Locator locator_;
  Thresholder greys_;
  Bitmap dark_;
  Tracer tracer_;
  Outliner outliner_;
  Corners corners_;
  Shrinker pyramid_[2];
  std::vector<Candidate> candidates_;
  std::vector<Quad> refused_;  // by the fits of this search
  std::vector<Match> guesses_, rivals_;
  Match reread_{};  // the better reading, after kOtherMarker
  Evidence evidence_{};
  FiducialWork work_{};
  int fitsLeft_ = 0;
};

}  // namespace fiducial
