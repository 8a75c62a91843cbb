// What a blurred marker looks like on a grid of samples in its own coordinates, and how that look can change.
#pragma once

#include "codebook.hpp"
#include "geometry.hpp"
#include "simd.hpp"

namespace fiducial {

// kMaxSide is the most samples in a row, in whole vectors.
constexpr int kMaxSide = (4 * kMaxCells + 7) / 8 * 8;

// Field holds one number for each sample of a Grid, row by row. A row's last vector may run into the next row.
struct alignas(32) Field : std::array<float, 4 * kMaxCells * 4 * kMaxCells + 8> {};

// Grid covers the marker and the nearer part of its white margin.
struct Grid {
  explicit Grid(int cells);

  int cells, side, count;
  float cell, spacing;  // in marker units
  alignas(32) float at[kMaxSide];  // far outside the marker, past the side
  Field u{}, v{};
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
  // A change of a thin margin's width.
  kMargin,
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

// Look is all that a pattern depends on.
struct Look {
  int id;
  Blur blur;
  float margin;  // the white margin's width in cells; a wide one is 1

  bool thin() const { return margin < 1; }
  int terms() const { return thin() ? kTerms : kMargin; }
};

// Profile is the blurred image of each row (or column) of cells along one axis. It is zero past the grid's side.
struct alignas(32) Profile {
  void draw(const Grid& grid, float blurCells, float shiftCells, float marginCells);

  float value[kMaxCells][kMaxSide];
  float slope[kMaxCells][kMaxSide];   // by position
  float spread[kMaxCells][kMaxSide];  // by the logarithm of the blur
  float sheet[kMaxSide];              // the marker with its margin
  float rim[kMaxSide];                // the sheet's slope, by the margin's width
};

// Pattern stores the few terms that the others follow from, so that it stays in the nearest cache.
struct Pattern {
  void draw(const Grid& grid, const Codebook& book, const Look& look);

  // term gives a vector of samples of one term, which should be a constant.
  __attribute__((always_inline)) Floats term(const Grid& grid, int which, int i) const {
    const Floats white = load(&light[i]), du = load(&shiftU[i]), dv = load(&shiftV[i]);
    const Floats atU = load(&grid.u[i]), atV = load(&grid.v[i]), bowU = 1 - atU * atU, bowV = 1 - atV * atV;
    switch (which) {
      case kBlack: return splat(1);
      case kContrast: return white;
      case kSlopeU: return white * atU;
      case kSlopeV: return white * atV;
      case kBloom: return white - white * white;
      case kSurround: return load(&surround[i]);
      case kSmear: return load(&smear[i]);
      case kBlurU: return load(&blurU[i]);
      case kBlurV: return load(&blurV[i]);
      case kShiftU: return du;
      case kShiftV: return dv;
      case kStretchU: return du * atU;
      case kStretchV: return dv * atV;
      case kShearU: return du * atV;
      case kShearV: return dv * atU;
      case kTiltU: return du * atU * atV - dv * bowV;
      case kTiltV: return dv * atV * atU - du * bowU;
      case kBendUU: return du * bowU;
      case kBendUV: return du * bowV;
      case kBendVU: return dv * bowU;
      case kBendVV: return dv * bowV;
      default: return load(&widening[i]);
    }
  }

  Profile u, v;  // under the overall blur
  Field light{}, surround{}, smear{}, blurU{}, blurV{}, shiftU{}, shiftV{}, widening{};

 private:
  template <bool Streaked>
  void expose(const Grid& grid, const Codebook& book, const Look& look, float moment, float share);
};

}  // namespace fiducial
