#include "border.hpp"

namespace fiducial {

Border readBorder(const View& view, const Quad& quad, int cells, float out) {
  const Homography map(quad);
  const float cell = 2.f / cells;
  const int count = 4 * (cells - 2);
  Float4 steps[kMaxCells], blacks = {}, whites = {}, lightest = {}, darkest = splat<Float4>(255), whitest = {};
  const float inside = 1 - cell / 2, outside = 1 + out * cell;
  for (int i = 0; i < cells - 2; i++) {
    const float along = (i + 1.5f) * cell - 1;
    const Float4 black = readAt(view, map, along * kCosines + inside * kSines, along * kSines - inside * kCosines);
    const Float4 white = readAt(view, map, along * kCosines + outside * kSines, along * kSines - outside * kCosines);
    blacks += black, whites += white, steps[i] = white - black;
    lightest = black > lightest ? black : lightest, darkest = white < darkest ? white : darkest;
    whitest = white > whitest ? white : whitest;
  }
  Border border = {total(blacks) / count, total(whites) / count, 0, 255, 0, 0};
  for (int side = 0; side < 4; side++) {
    border.lightestBlack = std::max(border.lightestBlack, float(lightest[side]));
    border.darkestWhite = std::min(border.darkestWhite, float(darkest[side]));
    border.lightestWhite = std::max(border.lightestWhite, float(whitest[side]));
  }
  const float clear = std::max(0.2f * border.contrast(), 2.f);
  Float4 agreeing = {};
  for (int i = 0; i < cells - 2; i++) agreeing += steps[i] > clear ? splat<Float4>(1) : Float4{};
  border.agreement = total(agreeing) / count;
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
  Float4 w = splat<Float4>(1e-3f), wt = {}, wtt = {}, wd = {}, wtd = {};
  for (int place = 0; place < kPlaces; place++) {
    const float t = 0.72f * (place / (kPlaces - 1.f) - 0.5f);
    const Float4 x = fromX + (t + 0.5f) * alongX, y = fromY + (t + 0.5f) * alongY;
    Float4 inner = view.at(x - float(kReach) * outX, y - float(kReach) * outY), weight = {}, moment = {};
    for (int k = 1 - kReach; k <= kReach; k++) {
      const Float4 outer = view.at(x + float(k) * outX, y + float(k) * outY), rise = within(outer - inner, 0, 255);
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
  for (int i = 0; i < 4; i++) snapped[i] = meet(starts[i], directions[i], starts[(i + 3) % 4], directions[(i + 3) % 4]);
  if (plausible(snapped)) quad = snapped;
}

Cells::Cells(const View& view, const Quad& quad, const Codebook& book) : bits(book.bits()) {
  const Homography map(quad);
  const float cell = 2.f / book.cells(), first = (book.border() - 0.5f) * cell - 1;
  for (int i = 0; i < bits + 2; i++) {
    for (int j = 0; j < bits + 2; j += 4) {
      const Float4 u = first + (Float4{0, 1, 2, 3} + float(j)) * cell;
      store(grey[i] + j, readAt(view, map, u, splat<Float4>(first + i * cell)));
    }
  }
  for (int i = 1; i <= bits; i++) {
    for (int j = 1; j <= bits; j++) lightest = std::max(lightest, grey[i][j]);
  }
}

float Cells::lightness(float black, float white, float* to) const {
  float level[kMaxBits + 2][kMaxBits + 5], most = -1;
  for (int i = 0; i < bits + 2; i++) {
    for (int j = 0; j < bits + 2; j += 4) {
      store(level[i] + j, within((load<Float4>(grey[i] + j) - black) / (white - black) - 0.5f, -0.6f, 0.6f));
    }
  }
  for (int i = 1; i <= bits; i++) {
    for (int j = 1; j <= bits; j++) {
      // Sharpening gives a lone cell back what blur took from it.
      const float around = (level[i - 1][j] + level[i + 1][j] + level[i][j - 1] + level[i][j + 1]) / 4;
      *to = level[i][j] + 0.6f * (level[i][j] - around);
      most = std::max(most, *to++);
    }
  }
  return most;
}

}  // namespace fiducial
