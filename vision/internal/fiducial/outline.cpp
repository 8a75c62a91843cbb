#include "outline.hpp"

namespace fiducial {
namespace {

struct Projection {
  Point chord;
  Floats operator()(Floats x, Floats y) const { return x * chord.y - y * chord.x; }
};

struct SquaredDistance {
  Point from;
  Floats operator()(Floats x, Floats y) const { return (x - from.x) * (x - from.x) + (y - from.y) * (y - from.y); }
};

}  // namespace

template <class Measure>
Outliner::Extremes Outliner::extremes(Measure measure) const {
  Floats least = splat(INFINITY), most = -least, leastAt = {}, mostAt = {}, index = counting();
  for (int i = 0; i < count_; i += kLanes, index += float(kLanes)) {
    const Floats value = measure(load(&x_[i]), load(&y_[i]));
    leastAt = value < least ? index : leastAt, least = value < least ? value : least;
    mostAt = value > most ? index : mostAt, most = value > most ? value : most;
  }
  const int low = int(greatest(least == -greatest(-least) ? leastAt : Floats{}));
  const int high = int(greatest(most == greatest(most) ? mostAt : Floats{}));
  return {{x_[low], y_[low]}, {x_[high], y_[high]}};
}

Point Outliner::farthestFrom(Point from) const { return extremes(SquaredDistance{from}).most; }

Outliner::Extremes Outliner::across(Point chord) const { return extremes(Projection{chord}); }

bool Outliner::outline(const Contour& contour, const Thresholder& greys, Candidate& candidate) {
  const int height = contour.bottom - contour.top;
  const int room = height / 16 * 16 + 16;  // in whole vectors
  begins_.resize(std::max<size_t>(begins_.size(), room)), ends_.resize(begins_.size());
  for (int y = 0; y < room; y += 16) std::fill_n(&begins_[y], 16, INT16_MAX), std::fill_n(&ends_[y], 16, 0);
  for (int i = 0; i < contour.count; i++) {
    const Vertex from = contour.vertices[i];
    const int row = std::min(from.y, contour.vertices[i + 1].y) - contour.top;
    begins_[row] = std::min(begins_[row], from.x), ends_[row] = std::max(ends_[row], from.x);
  }
  count_ = 2 * height;
  x_.resize(std::max<size_t>(x_.size(), count_ + kLanes)), y_.resize(x_.size());
  int filled = 0, longest = 0;
  for (int y = 0; y < height; y++) {
    x_[2 * y] = begins_[y], x_[2 * y + 1] = ends_[y] - 1, y_[2 * y] = y_[2 * y + 1] = contour.top + y;
    filled += ends_[y] - begins_[y], longest = std::max(longest, ends_[y] - begins_[y]);
  }
  store(&x_[count_], splat(x_[0])), store(&y_[count_], splat(y_[0]));

  // The rows of a convex shape are on average at least half as long as its longest.
  if (filled < 0.4f * longest * height) return false;

  // Start from a long chord, then move each corner as far as it goes from the line through its neighbours.
  Quad& quad = candidate.quad;
  quad[0] = farthestFrom({x_[1], y_[1]});
  quad[2] = farthestFrom(quad[0]);
  for (int i : {1, 0, 1}) {
    const Extremes ends = across(quad[i + 1] - quad[(i + 3) % 4]);
    quad[i] = ends.most, quad[i + 2] = ends.least;
  }
  if (filled < 0.75f * area(quad) || !plausible(quad)) return false;
  // The point that bulges most from each side makes an octagon, which is nearly the convex hull.
  float hullArea = area(quad);
  for (int i = 0; i < 4; i++) {
    const Point side = quad[(i + 1) % 4] - quad[i];
    hullArea += 0.55f * cross(across(side).most - quad[i], side);
  }
  if (filled < 0.75f * hullArea || area(quad) < 0.72f * hullArea) return false;

  // The hull runs through the centres of pixels, and blur has rounded its corners.
  const float halfPerimeter = 2 * (length(axisU(quad)) + length(axisV(quad)));
  const float growth = std::sqrt(std::max<float>(filled, hullArea + halfPerimeter) / area(quad));
  quad = grown(quad, growth);

  // A marker has contrast all round: take the least of four places on the outline.
  candidate.contrast = 255;
  for (int row : {height / 4, 3 * height / 4}) {
    const int y = contour.top + row;
    const int least = std::min(greys.contrast(begins_[row], y), greys.contrast(ends_[row] - 1, y));
    candidate.contrast = std::min(candidate.contrast, least);
  }
  return true;
}

}  // namespace fiducial
