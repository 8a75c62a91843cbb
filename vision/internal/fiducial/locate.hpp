// Finds a marker of known shape near a predicted place, by normalised correlation with its cells.
#pragma once

#include "pose.hpp"

namespace fiducial {

class Locator {
 public:
  // nudge slides a pose by up to a cell and a half to the best match in a patch, and returns its correlation.
  float nudge(const Patch& patch, const Codebook& book, int id, Pose& pose) { return slide(patch, book, id, 3, pose); }

  // locate does the same for up to about radius pixels.
  float locate(const View& frame, const Codebook& book, int id, float radius, Pose& pose);

 private:
  float slide(const Patch& patch, const Codebook& book, int id, int reach, Pose& pose);

  Patch patch_;
  std::vector<float> x_, y_, samples_, scores_;
};

}  // namespace fiducial
