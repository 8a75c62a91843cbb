// Borrowed grey pixels, and windows of them at a coarser scale.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "geometry.hpp"
#include "simd.hpp"

namespace fiducial {

// blend interpolates between four pixels, which each lane packs from its lowest byte: the top left, the one below
// it, and the two to their right.
template <class Vector, class Packed>
Vector blend(Packed packed, Vector fx, Vector fy) {
  const Vector a = __builtin_convertvector(packed & 255, Vector);
  const Vector b = __builtin_convertvector(packed >> 8 & 255, Vector);
  const Vector c = __builtin_convertvector(packed >> 16 & 255, Vector);
  const Vector d = __builtin_convertvector(packed >> 24 & 255, Vector);
  const Vector upper = a + fx * (c - a), lower = b + fx * (d - b);
  return upper + fy * (lower - upper);
}

// View is a window of a frame, in which one pixel averages scale × scale of the frame's.
struct View {
  const uint8_t* pixels;
  int width, height, stride;
  // flip is 255 for markers that are white on black. Whatever interpolates or thresholds then sees the negative.
  uint8_t flip = 0;
  int left = 0, top = 0, scale = 1;

  const uint8_t* row(int y) const { return pixels + ptrdiff_t(y) * stride; }
  Point origin() const { return {left + 0.5f * (scale - 1), top + 0.5f * (scale - 1)}; }
  Point toFrame(Point p) const { return origin() + float(scale) * p; }
  Point fromFrame(Point p) const { return (1.f / scale) * (p - origin()); }

  // crop keeps the part inside the box, which may be empty.
  View crop(int x0, int y0, int x1, int y1) const;

  // at interpolates at four points of the view, repeating its border. The view must be at least 2 × 2.
  Float4 at(Float4 x, Float4 y) const {
    x = within(x, 0, width - 1.01f), y = within(y, 0, height - 1.01f);
    const Int4 ix = __builtin_convertvector(x, Int4), iy = __builtin_convertvector(y, Int4), index = iy * stride + ix;
    using Short8 = uint16_t __attribute__((vector_size(16)));
    Short8 pairs;
    for (int k = 0; k < 4; k++) {
      uint16_t upper, lower;
      std::memcpy(&upper, pixels + index[k], 2);
      std::memcpy(&lower, pixels + index[k] + stride, 2);
      pairs[2 * k] = upper, pairs[2 * k + 1] = lower;
    }
    // The pixels are packed by rows here, so x and y change places.
    const Float4 fx = x - __builtin_convertvector(ix, Float4), fy = y - __builtin_convertvector(iy, Float4);
    return blend(Int4(pairs) ^ (flip ? -1 : 0), fy, fx);
  }
};

// Shrinker owns the pixels of one shrunken view at a time.
class Shrinker {
 public:
  // shrink averages blocks of factor × factor pixels; factor is at most 256.
  View shrink(const View& from, int factor);

  // soften blurs the last shrunken view in place, which must have had a factor over 1.
  void soften(const View& view);

 private:
  std::vector<uint8_t> pixels_;
  std::vector<uint16_t> sums_;
};

// Patch is a shrunken copy of a marker's surroundings, laid out so that one load serves one interpolation.
class Patch {
 public:
  // take copies what lies within reach pixels of q. It fails if next to nothing of that is in the frame.
  bool take(const View& frame, const Quad& q, float reach, int factor, bool softened);

  // read interpolates at points of the frame, repeating the patch's border. Count is rounded up to whole vectors.
  void read(const float* x, const float* y, Point shift, int count, float* values) const;

  // Between these points of the frame, read repeats nothing.
  Point least() const { return view_.origin(); }
  Point most() const { return view_.toFrame({view_.width - 1.f, view_.height - 1.f}); }

 private:
  Shrinker shrinker_;
  View view_{};
  std::vector<uint16_t> pairs_;  // each pixel, with the one below it
};

}  // namespace fiducial
