// Fits the image of one blurred marker to a frame. Because blur is part of the model, it moves no corner.
#pragma once

#include "normal.hpp"
#include "pose.hpp"
#include "shadow.hpp"

namespace fiducial {

constexpr float kLeastBlur = 0.13f, kMostBlur = 1.1f;  // cells
constexpr float kWidestThinMargin = 0.625f;            // cells; the samples reach no farther

inline float boundedBlur(float cells) { return std::clamp(cells, kLeastBlur, kMostBlur); }

// Light says how the marker is taken to be lit: evenly, with soft patches of shade or glare, or under a Shadow.
enum class Light { kEven, kPatchy, kShadowed };

// Evidence says how well a fitted marker explains the frame.
struct Evidence {
  float contrast;     // grey levels from black to white
  float unexplained;  // the share of the samples' variance that the model leaves
  float cellNoise;    // the RMS error of the cells' lightness with the blur undone; black to white is 1
  Word errors;        // inner cells that are nearer to the other colour
  Word erasures;      // those, and the inner cells that cannot be read
  Word blemishes;     // the inner cells that are clearly not plain black or white
  int lostCells;      // all cells, with the border, that are wrong or cannot be read
  float lightness[kMaxBits * kMaxBits];  // of the inner cells, from −0.5 to 0.5
};

class Fitter {
 public:
  explicit Fitter(const Codebook& book) : book_(book), grid_(book.cells()) {}

  // look takes the part of the frame around corners, for the calls below. It fails outside the frame.
  bool look(const View& frame, const Quad& corners);
  const Patch& patch() const { return patch_; }

  // fit improves pose, without regard to some inner cells. It fails where nothing like the marker is near.
  bool fit(int id, Light light, Pose& pose, Word ignored = 0);

  // weigh judges the last fit, which must have succeeded.
  Evidence weigh(int id);

  // covered follows weigh. It gives the inner cells that may show something which crosses the rim, and not the marker.
  Word covered(int id) const;

  // straighten finds the ripple under which the frame looks most like the marker.
  void straighten(int id, Pose& pose);

  // These are Shadow's shows and read.
  bool showsShadow(const View& view, const Quad& quad) { return shadow_.shows(view, quad, grid_); }
  void readShadowed(const View& view, const Quad& quad, float* lightness) const {
    shadow_.read(view, quad, grid_, book_, lightness);
  }

 private:
  void ignore(Word cells);
  Word coveredFrom(int depth, bool white, float reach) const;
  bool estimateContrast();
  void evenOut();
  bool unshade(int step);
  bool solve(const System& gram, const Look& look, const Pose& pose);
  float advance(Pose& pose) const;
  void advanceBlur(Pose& pose) const;
  void advanceMargin(Pose& pose) const;

  const Codebook& book_;
  const Grid grid_;
  View frame_{};
  Patch patch_;
  Pattern pattern_;
  Samples samples_;
  Grams grams_;
  Shadow shadow_;
  Field localContrast_{};  // as a share of the greatest, under patchy light
  Field scratch_{};        // after weigh, what the fit leaves over
  Light light_ = Light::kEven;
  bool weighted_ = false;  // if not, the samples' weights are not set
  alignas(32) float amounts_[kSystemWidth];
  float contrast_ = 0, noise_ = 0, variance_ = 0;  // the last two in grey levels squared
};

}  // namespace fiducial
