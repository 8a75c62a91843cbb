#include "threshold.hpp"

#include "compare.hpp"

namespace fiducial {
namespace {

// Nothing is dark in a tile whose range of greys is under gate/256 of its lightest plus kDimness. Being a ratio,
// the gate is the same in sun and shade. Printed black and white pass even the highest.
constexpr int kLowestGate = 16, kHighestGate = 120;

// The loops over bytes are written so that the compiler vectorises them.
template <bool Most>
uint8_t pick(uint8_t a, uint8_t b) {
  return (a > b) == Most ? a : b;
}

template <bool Most>
void pickOfThree(const uint8_t* a, const uint8_t* b, const uint8_t* c, uint8_t* __restrict to, int count) {
  for (int x = 0; x < count; x++) to[x] = pick<Most>(pick<Most>(a[x], b[x]), c[x]);
}

// pickOfTiles picks from each block of 4 × 4 pixels along a band of rows.
template <bool Most>
void pickOfTiles(const uint8_t* a, int stride, uint8_t* __restrict columns, uint8_t* __restrict tiles, int count) {
  const uint8_t *b = a + stride, *c = b + stride, *d = c + stride;
  for (int x = 0; x < 4 * count; x++) columns[x] = pick<Most>(pick<Most>(a[x], b[x]), pick<Most>(c[x], d[x]));
  for (int x = 0; x < count; x++) {
    const uint8_t* four = columns + 4 * x;
    tiles[x] = pick<Most>(pick<Most>(four[0], four[1]), pick<Most>(four[2], four[3]));
  }
}

// pickAlong picks from each tile of a band and the two beside it. Scratch has room for five bytes a tile, and two more.
template <bool Most>
void pickAlong(const uint8_t* band, int stride, int across, uint8_t* scratch, uint8_t* to) {
  uint8_t* tiles = scratch + 4 * across;
  pickOfTiles<Most>(band, stride, scratch, tiles + 1, across);
  tiles[0] = tiles[1], tiles[across + 1] = tiles[across];
  pickOfThree<Most>(tiles, tiles + 1, tiles + 2, to, across);
}

// pickDown picks from each tile and those above and below it.
template <bool Most>
void pickDown(const uint8_t* rows, int across, int down, uint8_t* to) {
  for (int y = 0; y < down; y++) {
    const uint8_t *above = rows + std::max(y - 1, 0) * across, *under = rows + std::min(y + 1, down - 1) * across;
    pickOfThree<Most>(above, rows + y * across, under, to + y * across, across);
  }
}

}  // namespace

void Bitmap::resize(int newWidth, int newHeight) {
  width = newWidth, height = newHeight, stride = width / 64 + 1;
  words.resize(std::max(words.size(), size_t(height + 4) * stride));
  std::fill_n(row(-2), 2 * stride, 0);
  std::fill_n(row(height), 2 * stride, 0);
}

void Bitmap::erase(const Quad& quad) {
  // Each side bounds x from the left or from the right, at base + slope·y.
  Float4 base, slope;
  Int4 bindsLeft;
  float top = height, bottom = -1;
  for (int i = 0; i < 4; i++) {
    const Point along = quad[(i + 1) % 4] - quad[i];
    bindsLeft[i] = along.y < 0 ? -1 : 0;
    slope[i] = along.x / (along.y < 0 ? std::min(along.y, -1e-3f) : std::max(along.y, 1e-3f));
    base[i] = quad[i].x - slope[i] * quad[i].y;
    top = std::min(top, quad[i].y), bottom = std::max(bottom, quad[i].y);
  }
  for (int y = std::max(int(top + 1), 0), last = std::min(int(bottom), height - 1); y <= last; y++) {
    const Float4 x = within(base + slope * float(y) + 1, 0, width);
    const Float4 lefts = bindsLeft ? x : Float4{}, rights = bindsLeft ? splat<Float4>(width) : x;
    const int begin = int(std::max(std::max(lefts[0], lefts[1]), std::max(lefts[2], lefts[3])));
    const int end = int(std::min(std::min(rights[0], rights[1]), std::min(rights[2], rights[3])));
    uint64_t from = ~uint64_t(0) << begin % 64;
    for (int word = begin / 64; word < end / 64; word++) row(y)[word] &= ~from, from = ~uint64_t(0);
    if (begin < end) row(y)[end / 64] &= ~from | ~uint64_t(0) << end % 64;
  }
}

void Thresholder::survey(const View& view) {
  view_ = view;
  tilesAcross_ = view.width / kTile, tilesDown_ = view.height / kTile;
  const size_t tiles = size_t(tilesAcross_) * tilesDown_;
  darkest_.resize(std::max(darkest_.size(), tiles));
  lightest_.resize(darkest_.size());
  scratch_.resize(std::max(scratch_.size(), 2 * tiles + 5 * tilesAcross_ + 2));
  uint8_t *lows = scratch_.data(), *highs = lows + tiles, *spare = highs + tiles;
  // Each band is read from memory once, for both extremes.
  for (int y = 0; y < tilesDown_; y++) {
    pickAlong<false>(view.row(kTile * y), view.stride, tilesAcross_, spare, lows + y * tilesAcross_);
    pickAlong<true>(view.row(kTile * y), view.stride, tilesAcross_, spare, highs + y * tilesAcross_);
  }
  pickDown<false>(lows, tilesAcross_, tilesDown_, darkest_.data());
  pickDown<true>(highs, tilesAcross_, tilesDown_, lightest_.data());

  constexpr int kEvery = 13;
  std::fill_n(pixelsByGate_, 256, 0);
  for (size_t i = 0; i < tiles; i += kEvery) {
    pixelsByGate_[int((lightest_[i] - darkest_[i]) * 256.f / (lightest_[i] + kDimness))] += kEvery * kTile * kTile;
  }
}

int Thresholder::chooseGate(int busyPixels) const {
  int gate = 255;
  while (gate > kLowestGate && (busyPixels -= pixelsByGate_[gate]) > 0) gate--;
  return std::min(gate, kHighestGate);
}

void Thresholder::setLimits(int tileRow, uint8_t level, uint8_t gate) {
  const int count = tilesAcross_;
  const uint8_t *low = &darkest_[tileRow * count], *high = &lightest_[tileRow * count];
  const uint8_t flip = view_.flip, *black = flip ? high : low;
  uint8_t* __restrict byTile = scratch_.data();
  for (int x = 0; x < count; x++) {
    const uint8_t range = high[x] - low[x], needed = uint16_t((high[x] + kDimness) * gate) >> 8;
    const uint8_t limit = (black[x] ^ flip) + (uint16_t(range * level) >> 8);
    byTile[x] = range > needed ? limit : 0;
  }
  uint8_t* __restrict byPixel = limits_.data();
  for (int x = 0; x < count; x++) {
    for (int k = 0; k < kTile; k++) byPixel[kTile * x + k] = byTile[x];
  }
  std::fill_n(byPixel + kTile * count, kTile, byTile[count - 1]);
}

void Thresholder::apply(Threshold threshold, Bitmap& dark) {
  const int gate = chooseGate(threshold.busyPixels), whole = view_.width / 64, rest = view_.width % 64;
  const uint8_t flip = view_.flip;
  dark.resize(view_.width, view_.height);
  limits_.resize(std::max<size_t>(limits_.size(), 64 * (whole + 1)));
  const uint8_t* limits = limits_.data();
  uint8_t last[64] = {};
  for (int y = 0; y < view_.height; y++) {
    if (y % kTile == 0 && y / kTile < tilesDown_) setLimits(y / kTile, threshold.level, gate);
    const uint8_t* pixels = view_.row(y);
    uint64_t* bits = dark.row(y);
    for (int k = 0; k < whole; k++) bits[k] = below(pixels + 64 * k, limits + 64 * k, flip);
    if (rest == 0) {
      bits[whole] = 0;
    } else if (whole > 0) {
      bits[whole] = below(pixels + view_.width - 64, limits + view_.width - 64, flip) >> (64 - rest);
    } else {
      std::memcpy(last, pixels, rest);
      bits[whole] = below(last, limits, flip) & ~(~uint64_t(0) << rest);
    }
  }
}

}  // namespace fiducial
