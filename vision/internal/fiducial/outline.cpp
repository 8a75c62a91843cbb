#include "outline.hpp"

namespace fiducial {
namespace {

Float4 readAt(const View& view, const Homography& map, Float4 u, Float4 v) {
  const Float4 scale = 1 / (1 + map.g * u + map.h * v);
  return view.at(map.origin.x + scale * (map.a.x * u + map.b.x * v), map.origin.y + scale * (map.a.y * u + map.b.y * v));
}

}  // namespace

bool Outliner::outline(const Blob& blob, const Span* extents, Quad& quad) {
  // Down the right side and up the left, which is clockwise.
  hull_.resize(2 * blob.height);
  int count = 0, filled = 0;
  auto add = [&](int floor, Point p) {
    while (count >= floor + 2 && cross(hull_[count - 1] - hull_[count - 2], p - hull_[count - 2]) <= 0) count--;
    hull_[count++] = p;
  };
  for (int y = 0; y < blob.height; y++) {
    add(0, {extents[y].end - 1.f, float(blob.top + y)});
    filled += extents[y].end - extents[y].begin;
  }
  for (int y = blob.height - 1, floor = count; y >= 0; y--) add(floor, {float(extents[y].begin), float(blob.top + y)});
  float hullArea = 0;
  for (int i = 2; i < count; i++) hullArea += 0.5f * cross(hull_[i - 1] - hull_[0], hull_[i] - hull_[0]);
  if (filled < 0.75f * hullArea) return false;

  // Start from a long chord, then move each corner as far as it goes from the line through its neighbours.
  auto farthest = [&](auto distance) {
    return *std::max_element(hull_.begin(), hull_.begin() + count,
                             [&](Point a, Point b) { return distance(a) < distance(b); });
  };
  auto farthestFrom = [&](Point from) {
    return farthest([&](Point p) { return (p.x - from.x) * (p.x - from.x) + (p.y - from.y) * (p.y - from.y); });
  };
  quad[0] = farthestFrom(hull_[0]);
  quad[2] = farthestFrom(quad[0]);
  for (int i : {1, 3, 0, 2, 1, 3}) {
    const Point chord = quad[(i + 1) % 4] - quad[(i + 3) % 4];
    quad[i] = farthest([&](Point p) { return cross(p, chord); });
  }
  if (area(quad) < 0.72f * hullArea || !plausible(quad)) return false;

  // The hull runs through the centres of pixels, and blur has rounded its corners.
  const float halfPerimeter = 2 * (length(axisU(quad)) + length(axisV(quad)));
  const float growth = std::sqrt(std::max<float>(filled, hullArea + 0.5f * halfPerimeter) / area(quad));
  const Point middle = centre(quad);
  for (Point& corner : quad) corner = middle + growth * (corner - middle);
  return true;
}

Border readBorder(const View& view, const Quad& quad, int cells) {
  const Homography map(quad);
  const float cell = 2.f / cells;
  const int count = 4 * (cells - 2);
  float steps[4 * kMaxCells];
  Border border{};
  border.darkestWhite = 255;
  auto read = [&](float along, float out) {  // on all four sides at once
    return readAt(view, map, Float4{along, out, -along, -out}, Float4{-out, along, out, -along});
  };
  for (int i = 0; i < cells - 2; i++) {
    const float along = (i + 1.5f) * cell - 1;
    const Float4 black = read(along, 1 - cell / 2), white = read(along, 1 + cell / 2);
    border.black += total(black) / count, border.white += total(white) / count;
    store(steps + 4 * i, white - black);
    border.lightestBlack = std::max({border.lightestBlack, black[0], black[1], black[2], black[3]});
    border.darkestWhite = std::min({border.darkestWhite, white[0], white[1], white[2], white[3]});
  }
  const float clear = std::max(0.2f * (border.white - border.black), 2.f);
  border.agreement = float(std::count_if(steps, steps + count, [&](float step) { return step > clear; })) / count;
  return border;
}

void snapToEdges(const View& view, int cells, Quad& quad) {
  constexpr int kPlaces = 6, kReach = 4;
  const float step = std::max(0.5f, 0.2f * breadth(quad) / cells);
  // The four sides share each vector.
  Float4 fromX, fromY, alongX, alongY, scale;
  for (int side = 0; side < 4; side++) {
    const Point along = quad[(side + 1) % 4] - quad[side];
    fromX[side] = quad[side].x, fromY[side] = quad[side].y, alongX[side] = along.x, alongY[side] = along.y;
    scale[side] = step / length(along);
  }
  const Float4 outX = scale * alongY, outY = -scale * alongX;

  // A weighted line through the offsets of the edge, with t from −0.5 to 0.5 along the side.
  Float4 w = splat(1e-3f), wt = {}, wtt = {}, wd = {}, wtd = {};
  for (int place = 0; place < kPlaces; place++) {
    const float t = 0.72f * (place / (kPlaces - 1.f) - 0.5f);
    auto read = [&](float k) {
      return view.at(fromX + (t + 0.5f) * alongX + k * outX, fromY + (t + 0.5f) * alongY + k * outY);
    };
    Float4 inner = read(-kReach), weight = {}, moment = {};
    for (int k = 1 - kReach; k <= kReach; k++) {
      const Float4 outer = read(k), rise = within(outer - inner, 0, 255);
      weight += rise * rise, moment += rise * rise * (k - 0.5f), inner = outer;
    }
    w += weight, wt += weight * t, wtt += weight * t * t, wd += moment, wtd += moment * t;
  }
  wtt += 0.003f * w;
  const Float4 slope = (w * wtd - wt * wd) / (w * wtt - wt * wt), offset = (wd - slope * wt) / w;
  Point starts[4], directions[4];
  for (int side = 0; side < 4; side++) {
    const Point out = {outX[side], outY[side]};
    starts[side] = quad[side] + (offset[side] - slope[side] / 2) * out;
    directions[side] = Point{alongX[side], alongY[side]} + slope[side] * out;
  }
  Quad snapped;
  for (int i = 0; i < 4; i++) {
    const int before = (i + 3) % 4;
    const float t = cross(starts[before] - starts[i], directions[before]) / cross(directions[i], directions[before]);
    snapped[i] = starts[i] + t * directions[i];
  }
  if (plausible(snapped)) quad = snapped;
}

float readCells(const View& view, const Quad& quad, int cells, float black, float white, float* lightness) {
  const Homography map(quad);
  const float cell = 2.f / cells, middle = (white + black) / 2;
  float level[kMaxCells][kMaxCells + 3], greatest = -1;
  for (int i = 0; i < cells; i++) {
    for (int j = 0; j < cells; j += 4) {
      const Float4 u = (Float4{0.5f, 1.5f, 2.5f, 3.5f} + float(j)) * cell - 1;
      const Float4 grey = readAt(view, map, u, splat((i + 0.5f) * cell - 1));
      store(level[i] + j, within((grey - middle) / (white - black), -0.6f, 0.6f));
    }
  }
  for (int i = 1; i < cells - 1; i++) {
    for (int j = 1; j < cells - 1; j++) {
      // Sharpening gives a lone cell back what blur took from it.
      const float around = (level[i - 1][j] + level[i + 1][j] + level[i][j - 1] + level[i][j + 1]) / 4;
      *lightness = level[i][j] + 0.6f * (level[i][j] - around);
      greatest = std::max(greatest, *lightness++);
    }
  }
  return greatest;
}

}  // namespace fiducial
