#include "contour.hpp"

namespace fiducial {
namespace {

// extend keeps the edges that have a seed within seven pixels in the row above.
void extend(const uint64_t* __restrict edges, const uint64_t* __restrict above, uint64_t* __restrict to, int count) {
  for (int i = 0; i < count; i++) {
    // Three pixels each way, then four more. The ends of the neighbouring words are taken to be nearer than they are.
    uint64_t near = above[i] | above[i] << 1 | above[i] >> 1 | above[i - 1] >> 57 | above[i + 1] << 57;
    near |= near << 2 | near >> 2;
    to[i] = edges[i] & (near | near << 4 | near >> 4);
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
  extend(edges, edges_.row(-1), seeds_.row(0), count);
  for (int length = 2; length < rows; length++) {
    extend(edges, seeds_.row(-1), spare_.row(0), count);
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
  bool up = true;
  y++;
  do {
    if (end - vertex < 2) {
      const size_t count = vertex - vertices_.data();
      vertices_.resize(2 * count + 1024);
      vertex = vertices_.data() + count, end = vertices_.data() + vertices_.size();
    }
    *vertex++ = {int16_t(x), int16_t(y)};
    bit += up ? -rowBits : rowBits, y += up ? -1 : 1;
    seeds[bit >> 6] &= ~(uint64_t(up) << (bit & 63));
    uint64_t above = window(upper, bit), under = window(lower, bit);
    // The way is left if the dark goes on ahead of a rise, or ends below a fall. No branch could predict that.
    const int leftwards = (up ? above >> 32 : ~under >> 31) & 1;
    for (;;) {
      const int left = __builtin_clz(uint32_t(~above | under) | 1u << (31 - kStride));
      const int right = __builtin_ctz(uint32_t((above | ~under) >> 32) | 1u << kStride);
      const int move = right - (-leftwards & (left + right));
      bit += move, x += move;
      up = ((under ^ (-uint64_t(leftwards) & (under ^ ~above << 1))) >> (32 + move)) & 1;
      if (__builtin_expect(std::abs(move) < kStride, 1)) break;
      above = window(upper, bit), under = window(lower, bit);
    }
  } while (bit != first || !up);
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
