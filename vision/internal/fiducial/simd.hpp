// Several floats at a time, in the compiler's own vector type: four with SSE2 or NEON, and eight with AVX2.
#pragma once

#include <cstdint>
#include <cstring>

#if defined(__x86_64__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace fiducial {

#ifdef FIDUCIAL_WIDE
constexpr int kLanes = 8;
#else
constexpr int kLanes = 4;
#endif

// Floats suits long arrays, and Float4 a quad's four sides.
using Floats = float __attribute__((vector_size(4 * kLanes)));
using Ints = int32_t __attribute__((vector_size(4 * kLanes)));
using Float4 = float __attribute__((vector_size(16)));
using Int4 = int32_t __attribute__((vector_size(16)));

template <class Vector = Floats>
Vector splat(float x) {
  return x - Vector{};
}

template <class Vector = Floats>
Vector load(const float* from) {
  Vector v;
  std::memcpy(&v, from, sizeof v);
  return v;
}

template <class Vector>
void store(float* to, Vector v) {
  std::memcpy(to, &v, sizeof v);
}

// counting is 0, 1, 2 and so on.
inline Floats counting() {
  static constexpr float kCount[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(kCount);
}

inline float total(Float4 v) { return (v[0] + v[2]) + (v[1] + v[3]); }

#ifdef FIDUCIAL_WIDE
inline float total(Floats v) { return total(Float4{v[0], v[1], v[2], v[3]} + Float4{v[4], v[5], v[6], v[7]}); }
#endif

// greatest is the most that any lane holds.
inline float greatest(Floats v) {
#ifdef FIDUCIAL_WIDE
  const Float4 low = {v[0], v[1], v[2], v[3]}, high = {v[4], v[5], v[6], v[7]};
  Float4 four = low > high ? low : high;
#else
  Float4 four = v;
#endif
  const Float4 swapped = {four[2], four[3], four[0], four[1]};
  four = four > swapped ? four : swapped;
  return four[0] > four[1] ? four[0] : four[1];
}

inline Floats squareRoot(Floats v) {
#if defined(FIDUCIAL_WIDE)
  return _mm256_sqrt_ps(v);
#elif defined(__x86_64__)
  return _mm_sqrt_ps(v);
#elif defined(__aarch64__)
  return vsqrtq_f32(v);
#else
  for (int k = 0; k < kLanes; k++) v[k] = __builtin_sqrtf(v[k]);
  return v;
#endif
}

// within clamps v, and turns NaN into low.
template <class Vector>
Vector within(Vector v, float low, float high) {
  v = v > low ? v : splat<Vector>(low);
  return v < high ? v : splat<Vector>(high);
}

// dot takes a count that is a multiple of 16.
inline float dot(const float* a, const float* b, int count) {
  Floats even = {}, odd = {};
  for (int i = 0; i < count; i += 2 * kLanes) {
    even += load(a + i) * load(b + i);
    odd += load(a + i + kLanes) * load(b + i + kLanes);
  }
  return total(even + odd);
}

// addScaled does to += scale·from, for count rounded up to whole vectors.
inline void addScaled(float* to, const float* from, float scale, int count) {
  for (int i = 0; i < count; i += kLanes) store(to + i, load(to + i) + scale * load(from + i));
}

}  // namespace fiducial
