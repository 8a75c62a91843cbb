// A first look at the edges and the cells of a quad, before any fit.
#pragma once

#include "codebook.hpp"
#include "image.hpp"

namespace fiducial {

// These turn one side of a marker into all four at once.
constexpr Float4 kCosines = {1, 0, -1, 0}, kSines = {0, 1, 0, -1};

// readAt interpolates at four points in a marker's own coordinates.
inline Float4 readAt(const View& view, const Homography& map, Float4 u, Float4 v) {
  const Float4 scale = 1 / (1 + map.g * u + map.h * v);
  const Float4 x = map.origin.x + scale * (map.a.x * u + map.b.x * v);
  return view.at(x, map.origin.y + scale * (map.a.y * u + map.b.y * v));
}

// Border is the light along a quad's border cells and the margin outside them.
struct Border {
  float black, white;  // means, in grey levels
  float lightestBlack, darkestWhite, lightestWhite;
  float agreement;  // the share of the border's cells that are clearly darker than the margin beside them

  float contrast() const { return white - black; }
};

// readBorder takes the margin's light at a distance from the edge, in cells.
Border readBorder(const View& view, const Quad& quad, int cells, float out);

// snapToEdges moves each side to the steepest rise in light near it. It leaves a quad alone that it would spoil.
void snapToEdges(const View& view, int cells, Quad& quad);

// Cells are the greys at the middles of a quad's inner cells, and of the border's cells beside them.
struct Cells {
  Cells(const View& view, const Quad& quad, const Codebook& book);

  // lightness gives each inner cell's, from −0.5 at black to 0.5 at white, and returns the greatest.
  float lightness(float black, float white, float* to) const;

  int bits;
  float grey[kMaxBits + 2][kMaxBits + 5];
  float lightest = 0;  // of the inner cells
};

}  // namespace fiducial
