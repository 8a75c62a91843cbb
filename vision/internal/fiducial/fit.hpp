// Fits the image of one blurred marker to a frame. Because blur is part of the model, it moves no corner.
#pragma once

#include "pose.hpp"

namespace fiducial {

// Light says how the marker is taken to be lit.
enum class Light { kEven, kPatchy };

// Evidence says how well a fitted marker explains the frame.
struct Evidence {
  float contrast;     // grey levels from black to white
  float unexplained;  // the share of the samples' variance that the model leaves
  float cellNoise;    // the RMS error of the cells' lightness with the blur undone; black to white is 1
  Word errors;        // inner cells that are nearer to the other colour
  Word erasures;      // those, and the inner cells that cannot be read
  int lostCells;      // all cells, with the border, that are wrong or cannot be read
  float lightness[(kMaxCells - 2) * (kMaxCells - 2)];  // of the inner cells, from −0.5 to 0.5
};

class Fitter {
 public:
  explicit Fitter(const Codebook& book) : book_(book), grid_(book.cells()) {}

  // look takes the part of the frame around corners, for the calls below. It fails outside the frame.
  bool look(const View& frame, const Quad& corners);

  // fit improves pose. It fails where nothing like the marker is near.
  bool fit(int id, Light light, Pose& pose);

  // weigh judges the last fit, which must have succeeded.
  Evidence weigh(int id) const;

  // straighten finds the ripple under which the frame looks most like the marker.
  void straighten(int id, Pose& pose);

 private:
  bool estimateContrast();
  void evenOut();
  void formGram(bool weighted);
  bool solve(const Pose& pose);
  float advance(Pose& pose) const;
  void advanceBlur(Pose& pose) const;

  const Codebook& book_;
  const Grid grid_;
  Shrinker shrinker_;
  View frame_{}, window_{};
  Pattern pattern_;
  Samples samples_;
  Field localContrast_;  // as a share of the greatest, under patchy light
  Light light_ = Light::kEven;
  double gram_[kTerms][kTerms], amounts_[kTerms];
  float contrast_ = 0, noise_ = 0, variance_ = 0;  // the last two in grey levels squared
};

}  // namespace fiducial
