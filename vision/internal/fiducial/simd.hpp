// Four floats at a time, in the compiler's own vector type: SSE on x86-64, NEON on arm64.
#pragma once

#include <cstdint>
#include <cstring>

namespace fiducial {

using Float4 = float __attribute__((vector_size(16)));
using Int4 = int32_t __attribute__((vector_size(16)));

inline Float4 splat(float x) { return Float4{x, x, x, x}; }
inline float total(Float4 v) { return (v[0] + v[1]) + (v[2] + v[3]); }

inline Float4 load(const float* from) {
  Float4 v;
  std::memcpy(&v, from, sizeof v);
  return v;
}

inline void store(float* to, Float4 v) { std::memcpy(to, &v, sizeof v); }

// within clamps v, and turns NaN into low.
inline Float4 within(Float4 v, float low, float high) {
  v = v > low ? v : splat(low);
  return v < high ? v : splat(high);
}

// dot takes a count that is a multiple of 16.
inline float dot(const float* a, const float* b, int count) {
  Float4 sums[4] = {};
  for (int i = 0; i < count; i += 16) {
    for (int k = 0; k < 4; k++) sums[k] += load(a + i + 4 * k) * load(b + i + 4 * k);
  }
  return total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

// addScaled does to += scale·from, for a count that is a multiple of 4.
inline void addScaled(float* to, const float* from, float scale, int count) {
  for (int i = 0; i < count; i += 4) store(to + i, load(to + i) + scale * load(from + i));
}

}  // namespace fiducial
