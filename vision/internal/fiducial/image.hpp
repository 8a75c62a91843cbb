// Borrowed grey pixels, and windows of them at a coarser scale.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "geometry.hpp"
#include "simd.hpp"

namespace fiducial {

// View is a window of a frame, in which one pixel averages scale × scale of the frame's.
struct View {
  const uint8_t* pixels;
  int width, height, stride;
  int left = 0, top = 0, scale = 1;

  const uint8_t* row(int y) const { return pixels + ptrdiff_t(y) * stride; }
  Point origin() const { return {left + 0.5f * (scale - 1), top + 0.5f * (scale - 1)}; }
  Point toFrame(Point p) const { return origin() + float(scale) * p; }

  // crop keeps the part inside the box, which may be empty.
  View crop(int x0, int y0, int x1, int y1) const;

  // at interpolates at four points of the view, repeating its border. The view must be at least 2 × 2.
  Float4 at(Float4 x, Float4 y) const {
    x = within(x, 0, width - 1.01f), y = within(y, 0, height - 1.01f);
    const Int4 ix = __builtin_convertvector(x, Int4), iy = __builtin_convertvector(y, Int4);
    Int4 packed;
    for (int k = 0; k < 4; k++) {
      const uint8_t *a = row(iy[k]) + ix[k], *b = a + stride;
      packed[k] = int32_t(uint32_t(a[0] | a[1] << 8) | uint32_t(b[0] | b[1] << 8) << 16);
    }
    auto byte = [&](int n) { return __builtin_convertvector((packed >> 8 * n) & 255, Float4); };
    const Float4 fx = x - __builtin_convertvector(ix, Float4), fy = y - __builtin_convertvector(iy, Float4);
    const Float4 upper = byte(0) + fx * (byte(1) - byte(0)), lower = byte(2) + fx * (byte(3) - byte(2));
    return upper + fy * (lower - upper);
  }

  Float4 atFrame(Float4 x, Float4 y) const {
    return at((x - origin().x) * (1.f / scale), (y - origin().y) * (1.f / scale));
  }
};

// Shrinker owns the pixels of one shrunken view at a time.
class Shrinker {
 public:
  // shrink averages blocks of factor × factor pixels; factor is at most 256.
  View shrink(const View& from, int factor);

  // around shrinks the part of a frame that lies within reach pixels of q.
  View around(const View& frame, const Quad& q, float reach, int factor);

  // soften blurs the last shrunken view in place, which must have had a factor over 1.
  void soften(const View& view);

 private:
  std::vector<uint8_t> pixels_;
  std::vector<uint16_t> sums_;
};

}  // namespace fiducial
