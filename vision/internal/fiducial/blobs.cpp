#include "blobs.hpp"

namespace fiducial {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "bytes are packed into bits lowest first");

constexpr int kTile = 4;

// Nothing is dark in a tile whose range of greys is under gate/256 of its lightest plus kDimness. Being a ratio,
// the gate is the same in sun and shade. Printed black and white pass even the highest.
constexpr int kLowestGate = 16, kHighestGate = 120, kDimness = 32;

// The loops over bytes are written so that the compiler vectorises them.
struct Least {
  uint8_t operator()(uint8_t a, uint8_t b) const { return a < b ? a : b; }
};
struct Most {
  uint8_t operator()(uint8_t a, uint8_t b) const { return a > b ? a : b; }
};

template <class Pick>
void pickOfThree(const uint8_t* a, const uint8_t* b, const uint8_t* c, uint8_t* __restrict to, int count, Pick pick) {
  for (int x = 0; x < count; x++) to[x] = pick(pick(a[x], b[x]), c[x]);
}

// surveyWith picks from each tile and its eight neighbours.
template <class Pick>
void surveyWith(const View& view, int across, int down, std::vector<uint8_t>& scratch, uint8_t* to, Pick pick) {
  scratch.resize(size_t(across) * (down + kTile + 1) + 2);
  uint8_t* __restrict columns = scratch.data();
  uint8_t* __restrict tiles = columns + kTile * across;
  uint8_t* rows = tiles + across + 2;
  for (int y = 0; y < down; y++) {
    const uint8_t *a = view.row(kTile * y), *b = a + view.stride, *c = b + view.stride, *d = c + view.stride;
    for (int x = 0; x < kTile * across; x++) columns[x] = pick(pick(a[x], b[x]), pick(c[x], d[x]));
    for (int x = 0; x < across; x++) {
      tiles[x + 1] = pick(pick(columns[4 * x], columns[4 * x + 1]), pick(columns[4 * x + 2], columns[4 * x + 3]));
    }
    tiles[0] = tiles[1], tiles[across + 1] = tiles[across];
    pickOfThree(tiles, tiles + 1, tiles + 2, rows + y * across, across, pick);
  }
  for (int y = 0; y < down; y++) {
    pickOfThree(rows + std::max(y - 1, 0) * across, rows + y * across, rows + std::min(y + 1, down - 1) * across,
                to + y * across, across, pick);
  }
}

// packBits turns 64 bytes of 0 or 1 into one word.
uint64_t packBits(const uint8_t* bytes) {
  uint64_t bits = 0;
  for (int k = 0; k < 8; k++) {
    uint64_t eight;
    std::memcpy(&eight, bytes + 8 * k, 8);
    bits |= (eight * 0x0102040810204080 >> 56) << 8 * k;
  }
  return bits;
}

}  // namespace

void BlobFinder::survey(const View& view) {
  view_ = view;
  tilesAcross_ = view.width / kTile, tilesDown_ = view.height / kTile;
  darkest_.resize(size_t(tilesAcross_) * tilesDown_);
  lightest_.resize(darkest_.size());
  surveyWith(view, tilesAcross_, tilesDown_, scratch_, darkest_.data(), Least());
  surveyWith(view, tilesAcross_, tilesDown_, scratch_, lightest_.data(), Most());
}

std::vector<Blob>& BlobFinder::find(Threshold threshold, int leastSide) {
  const int gate = chooseGate(threshold.busyPixels);
  runs_.clear();
  rowStarts_.assign(1, 0);
  limits_.resize(tilesAcross_ + 1);
  dark_.assign((view_.width / 64 + 1) * 64, 0);
  edges_.resize(view_.width + 2);
  for (int y = 0; y < view_.height; y++) {
    if (y % kTile == 0 && y / kTile < tilesDown_) setLimits(y / kTile, threshold.level, gate);
    addRuns(y);
    if (y > 0) joinRuns(y);
  }
  collect(leastSide);
  return blobs_;
}

int BlobFinder::chooseGate(int busyPixels) const {
  constexpr int kEvery = 13;
  int pixels[256] = {};
  for (size_t i = 0; i < darkest_.size(); i += kEvery) {
    pixels[(lightest_[i] - darkest_[i]) * 256 / (lightest_[i] + kDimness)] += kEvery * kTile * kTile;
  }
  int gate = 255;
  while (gate > kLowestGate && (busyPixels -= pixels[gate]) > 0) gate--;
  return std::min(gate, kHighestGate);
}

void BlobFinder::setLimits(int tileRow, uint8_t level, uint8_t gate) {
  const int count = tilesAcross_;
  const uint8_t *low = &darkest_[tileRow * count], *high = &lightest_[tileRow * count];
  uint32_t* __restrict limits = limits_.data();
  for (int x = 0; x < count; x++) {
    const uint8_t range = high[x] - low[x], needed = uint16_t((high[x] + kDimness) * gate) >> 8;
    const uint8_t limit = low[x] + (uint16_t(range * level) >> 8);
    limits[x] = uint8_t(range > needed ? limit : 0) * 0x01010101u;
  }
  limits[count] = limits[count - 1];
}

void BlobFinder::addRuns(int y) {
  const int width = view_.width;
  const uint8_t *pixels = view_.row(y), *limits = reinterpret_cast<const uint8_t*>(limits_.data());
  uint8_t* __restrict dark = dark_.data();
  for (int x = 0; x < width; x++) dark[x] = pixels[x] < limits[x];
  int16_t* edge = edges_.data();
  uint64_t carry = 0;
  for (int x = 0; x <= width; x += 64) {
    const uint64_t bits = packBits(dark + x);
    for (uint64_t changes = bits ^ (bits << 1 | carry); changes; changes &= changes - 1) {
      *edge++ = x + __builtin_ctzll(changes);
    }
    carry = bits >> 63;
  }
  const int first = int(runs_.size()), count = int(edge - edges_.data()) / 2;
  runs_.resize(first + count);
  for (int i = 0; i < count; i++) runs_[first + i] = {edges_[2 * i], edges_[2 * i + 1], first + i};
  rowStarts_.push_back(first + count);
}

// joinRuns unites the runs that share a column with one in the row above. A parent always precedes its child.
void BlobFinder::joinRuns(int y) {
  Run* runs = runs_.data();
  auto root = [runs](int i) {
    while (runs[i].parent != i) i = runs[i].parent = runs[runs[i].parent].parent;
    return i;
  };
  const int middle = rowStarts_[y], end = rowStarts_[y + 1];
  for (int above = rowStarts_[y - 1], here = middle; above < middle && here < end;) {
    if (runs[above].begin < runs[here].end && runs[here].begin < runs[above].end) {
      const int a = root(above), b = root(here);
      runs[std::max(a, b)].parent = std::min(a, b);
    }
    const bool aboveEndsFirst = runs[above].end < runs[here].end;
    above += aboveEndsFirst, here += !aboveEndsFirst;
  }
}

void BlobFinder::collect(int leastSide) {
  // Each run's parent becomes the number of its box.
  boxes_.clear();
  for (int16_t y = 0; y < view_.height; y++) {
    for (int i = rowStarts_[y]; i < rowStarts_[y + 1]; i++) {
      Run& run = runs_[i];
      if (run.parent == i) {
        run.parent = int(boxes_.size());
        boxes_.push_back({run.begin, run.end, y, y, -1});
        continue;
      }
      run.parent = runs_[run.parent].parent;
      Box& box = boxes_[run.parent];
      box.left = std::min(box.left, run.begin), box.right = std::max(box.right, run.end), box.bottom = y;
    }
  }
  blobs_.clear();
  int rows = 0;
  for (Box& box : boxes_) {
    const int width = box.right - box.left, height = box.bottom - box.top + 1;
    if (std::min(width, height) < leastSide || std::max(width, height) > 8 * std::min(width, height)) continue;
    box.blob = int(blobs_.size());
    blobs_.push_back({box.top, height, 255, rows});
    rows += height;
  }
  extents_.assign(rows, Span{INT16_MAX, 0});
  for (int y = 0; y < view_.height; y++) {
    for (int i = rowStarts_[y]; i < rowStarts_[y + 1]; i++) {
      const int index = boxes_[runs_[i].parent].blob;
      if (index < 0) continue;
      Span& extent = extents_[blobs_[index].spans + y - blobs_[index].top];
      extent = {std::min(extent.begin, runs_[i].begin), runs_[i].end};
    }
  }
  // A marker has contrast all round: take the least of four places on the outline.
  for (Blob& blob : blobs_) {
    for (int row : {blob.height / 4, 3 * blob.height / 4}) {
      const int tileRow = std::min((blob.top + row) / kTile, tilesDown_ - 1);
      for (int x : {int(extents(blob)[row].begin), extents(blob)[row].end - 1}) {
        const int tile = tileRow * tilesAcross_ + std::min(x / kTile, tilesAcross_ - 1);
        blob.contrast = std::min(blob.contrast, lightest_[tile] - darkest_[tile]);
      }
    }
  }
}

}  // namespace fiducial
