// Finds a marker of known shape near a predicted place, by normalised correlation with its cells.
#pragma once

#include "codebook.hpp"
#include "image.hpp"

namespace fiducial {

class Locator {
 public:
  // locate slides corners by up to about radius pixels to the best match, and returns its correlation.
  float locate(const View& frame, const Codebook& book, int id, float radius, Quad& corners);

 private:
  Shrinker shrinker_;
  std::vector<float> samples_, scores_;
};

}  // namespace fiducial
