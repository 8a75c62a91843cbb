// What a blurred marker looks like on a grid of samples in its own coordinates, and how that look can change.
#pragma once

#include "codebook.hpp"
#include "geometry.hpp"

namespace fiducial {

constexpr int kMaxSide = 4 * kMaxCells;

// Field holds one number for each sample of a Grid, row by row.
using Field = std::array<float, kMaxSide * kMaxSide>;

// Grid covers the marker and the nearer part of its white margin.
struct Grid {
  explicit Grid(int cells);

  int cells, side, count;
  float cell, spacing;  // in marker units
  float at[kMaxSide];
};

// An image of a marker is modelled as a weighted sum of these.
enum Term {
  // The light.
  kBlack,
  kContrast,
  kSlopeU,
  kSlopeV,
  kBloom,     // a camera's curved response makes white spread or shrink
  kSurround,  // the ground beyond the margin, blurred into it
  // Small changes of blur. Of a round one: its correlation, and the logarithms of its deviations.
  // Of a streak: the logarithm of its softness, and its length along u and v.
  kSmear,
  kBlurU,
  kBlurV,
  // Small changes of shape.
  kShiftU,
  kShiftV,
  kStretchU,
  kStretchV,
  kShearU,
  kShearV,
  kTiltU,
  kTiltV,
  // Lens distortion, which leaves the corners in place: u and v move by 1 − u² and 1 − v².
  kBendUU,
  kBendUV,
  kBendVU,
  kBendVV,
  kTerms
};

// Blur is in cells. Defocus and slight motion are a Gaussian; long motion is a straight streak, softened by one.
struct Blur {
  Point deviation;  // along u and v
  Point streak{};   // from end to end; zero if there is none

  bool streaked() const { return streak.x != 0 || streak.y != 0; }
  // overall is the deviation with the streak's.
  Point overall() const {
    return {std::sqrt(deviation.x * deviation.x + streak.x * streak.x / 12),
            std::sqrt(deviation.y * deviation.y + streak.y * streak.y / 12)};
  }
};

// Profile is the blurred image of each row (or column) of cells along one axis.
struct Profile {
  void draw(const Grid& grid, float blurCells, float shiftCells = 0);

  float value[kMaxCells][kMaxSide];
  float slope[kMaxCells][kMaxSide];   // by position
  float spread[kMaxCells][kMaxSide];  // by the logarithm of the blur
  float sheet[kMaxSide];              // the marker with a margin of one cell
};

struct Pattern {
  void draw(const Grid& grid, const Codebook& book, int id, const Blur& blur);

  Profile u, v;  // under the overall blur
  Field terms[kTerms];

 private:
  void expose(const Grid& grid, const Codebook& book, int id, const Blur& blur, float moment, float share);
};

}  // namespace fiducial
