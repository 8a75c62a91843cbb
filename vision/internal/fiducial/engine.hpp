// Searches for unknown markers, follows known ones, and decides what counts as a marker.
#pragma once

#include "api.h"
#include "fit.hpp"
#include "locate.hpp"
#include "outline.hpp"

namespace fiducial {

struct Sighting {
  int id;
  Pose pose;
};

class Engine {
 public:
  Engine(int bits, const Word* codes, int count) : book_(bits, codes, count), fitter_(book_) {}

  // search appends the markers that do not overlap those already in the list.
  void search(const View& frame, const FiducialSearch& how, std::vector<Sighting>& sightings);

  // follow looks for a marker within radius pixels of where sighting has it, and corrects sighting.
  bool follow(const View& frame, float radius, Sighting& sighting);

  // work counts since the last call.
  FiducialWork takeWork();

 private:
  enum class Verdict { kMarker, kUnclear, kOtherMarker, kNothing };

  void examine(const View& frame, const View& level, const Blob& blob, std::vector<Sighting>& sightings);
  bool identify(const View& frame, const Quad& quad, bool clean, Sighting& sighting);
  Verdict attempt(const View& frame, Light light, bool expected, Sighting& sighting);
  bool isAnother(const View& frame, const Sighting& sighting);
  Verdict challenge(Light light, const Sighting& sighting);
  Verdict attemptRippled(const View& frame, bool expected, Sighting& sighting);

  const Codebook book_;
  Fitter fitter_;
  Locator locator_;
  BlobFinder blobs_;
  Outliner outliner_;
  Shrinker pyramid_[2];
  std::vector<Match> guesses_, rivals_;
  Match reread_{};  // the better reading, after kOtherMarker
  Evidence evidence_{};
  FiducialWork work_{};
  int fitsLeft_ = 0;
};

}  // namespace fiducial
