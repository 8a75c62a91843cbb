// Compares 64 pixels at once. No compiler finds these instructions by itself.
#pragma once

#include "simd.hpp"

namespace fiducial {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "bytes are packed into bits lowest first");

// below sets a bit for each pixel that, once flipped, is less than its limit.
inline uint64_t below(const uint8_t* pixels, const uint8_t* limits, uint8_t flip) {
#if defined(FIDUCIAL_WIDE)
  uint64_t notBelow = 0;
  for (int k = 0; k < 64; k += 32) {
    const __m256i pixel = _mm256_loadu_si256((const __m256i*)(pixels + k)) ^ _mm256_set1_epi8(flip);
    const __m256i greater = _mm256_max_epu8(pixel, _mm256_loadu_si256((const __m256i*)(limits + k)));
    notBelow |= uint64_t(uint32_t(_mm256_movemask_epi8(_mm256_cmpeq_epi8(pixel, greater)))) << k;
  }
  return ~notBelow;
#elif defined(__x86_64__)
  uint64_t notBelow = 0;
  for (int k = 0; k < 64; k += 16) {
    const __m128i pixel = _mm_loadu_si128((const __m128i*)(pixels + k)) ^ _mm_set1_epi8(flip);
    const __m128i greater = _mm_max_epu8(pixel, _mm_loadu_si128((const __m128i*)(limits + k)));
    notBelow |= uint64_t(_mm_movemask_epi8(_mm_cmpeq_epi8(pixel, greater))) << k;
  }
  return ~notBelow;
#elif defined(__aarch64__)
  const uint8x16_t weights = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
  uint8x16_t bits[4];
  for (int k = 0; k < 4; k++) {
    bits[k] = vcltq_u8(vld1q_u8(pixels + 16 * k) ^ vdupq_n_u8(flip), vld1q_u8(limits + 16 * k)) & weights;
  }
  const uint8x16_t sums = vpaddq_u8(vpaddq_u8(bits[0], bits[1]), vpaddq_u8(bits[2], bits[3]));
  return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0);
#else
  uint64_t bits = 0;
  for (int k = 0; k < 64; k++) bits |= uint64_t((pixels[k] ^ flip) < limits[k]) << k;
  return bits;
#endif
}

}  // namespace fiducial
