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

// bulges sums, over the sides, twice the area of the largest triangle that an outer point makes with each.
float Outliner::bulges(const Quad& quad) const {
  Projection sides[4];
  Floats most[4];
  for (int k = 0; k < 4; k++) sides[k] = {quad[(k + 1) % 4] - quad[k]}, most[k] = splat(-INFINITY);
  for (int i = 0; i < count_; i += kLanes) {
    for (int k = 0; k < 4; k++) {
      const Floats value = sides[k](load(&x_[i]), load(&y_[i]));
      most[k] = value > most[k] ? value : most[k];
    }
  }
  float sum = 0;
  for (int k = 0; k < 4; k++) sum += greatest(most[k]) - cross(quad[k], sides[k].chord);
  return sum;
}

bool Outliner::outline(const Contour& contour, const Thresholder& greys, Candidate& candidate) {
  const int height = contour.bottom - contour.top;
  // The walk goes up at a row's first pixel, and down after its last, which is negated so that the least counts.
  count_ = 2 * height;
  const int room = count_ / 16 * 16 + 16;  // in whole vectors
  for (auto* list : {&x_, &y_}) list->resize(std::max<size_t>(list->size(), room + kLanes));
  ends_.resize(x_.size());
  int32_t* ends = ends_.data();
  for (int i = 0; i < room; i += 16) std::fill_n(ends + i, 16, INT16_MAX);
  for (int i = 0, origin = 2 * contour.top + 1; i < contour.count; i++) {
    const int x = contour.vertices[i].x, y = contour.vertices[i].y, next = contour.vertices[i + 1].y;
    const int down = next > y;
    int32_t& end = ends[y + next + down - origin];
    end = std::min(end, (x ^ -down) + 2 * down);
  }
  const Ints lane = __builtin_convertvector(counting(), Ints);
  Floats lengths = {}, longests = {};
  for (int i = 0; i < count_; i += kLanes) {
    Ints here, next;
    std::memcpy(&here, ends + i, sizeof here), std::memcpy(&next, ends + i + 1, sizeof next);
    store(&x_[i], __builtin_convertvector(here < 0 ? -here : here, Floats));
    store(&y_[i], __builtin_convertvector(((lane + i) >> 1) + contour.top, Floats));
    const Floats length = __builtin_convertvector((1 - next - here) & ((lane & 1) - 1) & (lane + i < count_), Floats);
    lengths += length, longests = length > longests ? length : longests;
  }
  const float filled = total(lengths), longest = greatest(longests);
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
  const float hullArea = area(quad) + 0.55f * bulges(quad);
  if (filled < 0.75f * hullArea || area(quad) < 0.72f * hullArea) return false;

  // The hull runs through the centres of pixels, and blur has rounded its corners.
  const float halfPerimeter = 2 * (length(axisU(quad)) + length(axisV(quad)));
  const float growth = std::sqrt(std::max(filled, hullArea + halfPerimeter) / area(quad));
  quad = grown(quad, growth);

  // A marker has contrast all round: take the least of four places on the outline.
  candidate.contrast = 255;
  for (int row : {height / 4, 3 * height / 4}) {
    const int y = contour.top + row;
    const int least = std::min(greys.contrast(ends[2 * row], y), greys.contrast(-ends[2 * row + 1], y));
    candidate.contrast = std::min(candidate.contrast, least);
  }
  return true;
}

}  // namespace fiducial
