// Turns a blob into a quad, and takes a first look at the cells inside it.
#pragma once

#include "blobs.hpp"
#include "codebook.hpp"

namespace fiducial {

class Outliner {
 public:
  // outline fits a quad to a blob's convex hull, in the view's pixels. It fails for other shapes.
  bool outline(const Blob& blob, const Span* extents, Quad& quad);

 private:
  std::vector<Point> hull_;
};

// Border is the light along a quad's border cells and the margin outside them.
struct Border {
  float black, white;  // means, in grey levels
  float lightestBlack, darkestWhite;
  float agreement;     // the share of the border's cells that are clearly darker than the margin beside them
};

Border readBorder(const View& view, const Quad& quad, int cells);

// snapToEdges moves each side to the steepest rise in light near it. It leaves a quad alone that it would spoil.
void snapToEdges(const View& view, int cells, Quad& quad);

// readCells gives each inner cell's lightness, from −0.5 at black to 0.5 at white, and returns the greatest.
float readCells(const View& view, const Quad& quad, int cells, float black, float white, float* lightness);

}  // namespace fiducial
