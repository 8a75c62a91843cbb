#include "contour.hpp"

namespace fiducial {
namespace {

// extend follows left edges from the seeds in the row above, for eight pixels or more to either side.
// A seed near the end of a neighbouring word counts as if it were at that end.
void extend(const uint64_t* __restrict dark, int stride, const uint64_t* __restrict edges,
            const uint64_t* __restrict seeds, uint64_t* __restrict to, int count) {
  for (int i = 0; i < count; i++) {
    const uint64_t here = dark[i], above = dark[i - stride];
    // A carry runs along the pixels that are dark only above, and lands on the edge that ends them.
    const uint64_t lost = above & ~here, carried = ((seeds[i - 1] >> 57) + 127) >> 7;
    const uint64_t rightwards = (lost + (seeds[i] | carried)) & ~lost;
    uint64_t gained = here & ~above, leftwards = (seeds[i] >> 1 | ((seeds[i + 1] & 127) + 127) >> 7 << 63) & gained;
    leftwards |= leftwards >> 1 & gained, gained &= gained >> 1;
    leftwards |= leftwards >> 2 & gained, gained &= gained >> 2;
    leftwards |= leftwards >> 4 & gained;
    to[i] = edges[i] & (rightwards | leftwards);
  }
}

// window holds a row's pixels around one: that one is bit 32, and all from bit 0 to bit 56 are valid.
inline uint64_t window(const uint8_t* row, ptrdiff_t bit) {
  uint64_t bits;
  std::memcpy(&bits, row + (bit >> 3) - 4, 8);
  return bits >> (bit & 7);
}

}  // namespace

void Tracer::seed(const Bitmap& dark, int rows) {
  dark_ = &dark, word_ = 0;
  const int stride = dark.stride, count = stride * dark.height;
  for (Bitmap* bitmap : {&edges_, &seeds_, &spare_}) bitmap->resize(dark.width, dark.height);
  const uint64_t* bits = dark.row(0);
  uint64_t* __restrict edges = edges_.row(0);
  for (int i = 0; i < count; i++) edges[i] = bits[i] & ~(bits[i] << 1 | bits[i - 1] >> 63);
  extend(bits, stride, edges, edges_.row(-1), seeds_.row(0), count);
  for (int length = 2; length < rows; length++) {
    extend(bits, stride, edges, seeds_.row(-1), spare_.row(0), count);
    seeds_.words.swap(spare_.words);
  }
}

bool Tracer::next(Contour& contour) {
  const uint64_t* seeds = seeds_.row(0);
  const int count = seeds_.stride * seeds_.height;
  int word = word_;
  while (word < count && seeds[word] == 0) word++;
  word_ = word;
  if (word == count) return false;
  walk(word % seeds_.stride * 64 + __builtin_ctzll(seeds[word]), word / seeds_.stride, contour);
  return true;
}

// walk starts up the left side of a dark pixel, and clears the seeds that it passes.
void Tracer::walk(int x, int y, Contour& contour) {
  constexpr int kStride = 24;  // the longest sideways move that one window shows
  const ptrdiff_t rowBits = 64 * dark_->stride, first = rowBits * (y + 1) + x;
  const uint8_t *upper = reinterpret_cast<const uint8_t*>(dark_->row(-1)), *lower = upper + rowBits / 8;
  uint64_t* seeds = seeds_.row(0);
  Vertex *vertex = vertices_.data(), *end = vertex + vertices_.size();
  ptrdiff_t bit = first;
  ptrdiff_t up = 1;
  y++;
  do {
    if (end - vertex < 2) {
      const size_t count = vertex - vertices_.data();
      vertices_.resize(2 * count + 1024);
      vertex = vertices_.data() + count, end = vertices_.data() + vertices_.size();
    }
    *vertex++ = {int16_t(x), int16_t(y)};
    bit += rowBits - (-up & 2 * rowBits), y += 1 - 2 * up;
    seeds[bit >> 6] &= ~(uint64_t(up) << (bit & 63));
    uint64_t above = window(upper, bit), under = window(lower, bit);
    // The way is left if the dark goes on ahead of a rise, or ends below a fall. No branch could predict that.
    const int leftwards = ((above >> 32 & up) | (~under >> 31 & ~up)) & 1;
    for (;;) {
      const int left = __builtin_clz(uint32_t(~above | under) | 1u << (31 - kStride));
      const int right = __builtin_ctz(uint32_t((above | ~under) >> 32) | 1u << kStride);
      const int move = right - (-leftwards & (left + right));
      bit += move, x += move;
      up = ((under ^ (-uint64_t(leftwards) & (under ^ ~above << 1))) >> (32 + move)) & 1;
      if (__builtin_expect(std::abs(move) < kStride, 1)) break;
      above = window(upper, bit), under = window(lower, bit);
    }
  } while ((bit - first) | (up ^ 1));
  *vertex = vertices_[0];

  contour.vertices = vertices_.data(), contour.count = int(vertex - vertices_.data());
  int16_t left = x, right = x, top = y, bottom = y;
  int area = 0;
  for (int i = 0; i < contour.count; i++) {
    const Vertex v = contour.vertices[i];
    left = std::min(left, v.x), right = std::max(right, v.x), top = std::min(top, v.y), bottom = std::max(bottom, v.y);
    area += v.x * int16_t(contour.vertices[i + 1].y - v.y);
  }
  contour.left = left, contour.right = right, contour.top = top, contour.bottom = bottom, contour.area = area;
}

}  // namespace fiducial
