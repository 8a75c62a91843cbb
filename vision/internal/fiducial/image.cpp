#include "image.hpp"

namespace fiducial {
namespace {

void halveRow(const uint8_t* __restrict a, const uint8_t* __restrict b, uint8_t* __restrict to, int count) {
  for (int x = 0; x < count; x++) {
    uint16_t upper, lower;
    std::memcpy(&upper, a + 2 * x, 2);
    std::memcpy(&lower, b + 2 * x, 2);
    to[x] = uint16_t((upper & 255) + (upper >> 8) + (lower & 255) + (lower >> 8) + 2) >> 2;
  }
}

void addRow(const uint8_t* __restrict from, uint16_t* __restrict sums, int count) {
  for (int x = 0; x < count; x++) sums[x] += from[x];
}

}  // namespace

View View::crop(int x0, int y0, int x1, int y1) const {
  x0 = std::clamp(x0, 0, width - 1), y0 = std::clamp(y0, 0, height - 1);
  x1 = std::clamp(x1, x0, width), y1 = std::clamp(y1, y0, height);
  return {row(y0) + x0, x1 - x0, y1 - y0, stride, left + x0 * scale, top + y0 * scale, scale};
}

View Shrinker::shrink(const View& from, int factor) {
  if (factor == 1) return from;
  const int width = from.width / factor, height = from.height / factor;
  pixels_.resize(std::max(pixels_.size(), size_t(width) * height));
  for (int y = 0; y < height; y++) {
    uint8_t* to = pixels_.data() + size_t(y) * width;
    if (factor == 2) {
      halveRow(from.row(2 * y), from.row(2 * y + 1), to, width);
      continue;
    }
    sums_.assign(from.width, 0);
    for (int k = 0; k < factor; k++) addRow(from.row(y * factor + k), sums_.data(), from.width);
    const uint16_t* sums = sums_.data();
    const float share = 1.f / (factor * factor);
    for (int x = 0; x < width; x++) {
      int sum = 0;
      for (int k = 0; k < factor; k++) sum += *sums++;
      to[x] = uint8_t(sum * share + 0.5f);
    }
  }
  return {pixels_.data(), width, height, width, from.left, from.top, from.scale * factor};
}

void Shrinker::soften(const View& view) {
  const int width = view.width, height = view.height;
  sums_.resize(size_t(width) * height);
  for (int y = 0; y < height; y++) {
    const uint8_t *above = view.row(std::max(y - 1, 0)), *here = view.row(y), *below = view.row(std::min(y + 1, height - 1));
    uint16_t* __restrict sums = &sums_[y * width];
    for (int x = 0; x < width; x++) sums[x] = above[x] + 2 * here[x] + below[x];
  }
  for (int y = 0; y < height; y++) {
    const uint16_t* sums = &sums_[y * width];
    uint8_t* __restrict to = &pixels_[y * width];
    for (int x = 1; x < width - 1; x++) to[x] = (sums[x - 1] + 2 * sums[x] + sums[x + 1] + 8) >> 4;
  }
}

View Shrinker::around(const View& frame, const Quad& q, float reach, int factor) {
  const auto [x0, x1] = std::minmax({q[0].x, q[1].x, q[2].x, q[3].x});
  const auto [y0, y1] = std::minmax({q[0].y, q[1].y, q[2].y, q[3].y});
  factor = std::clamp(factor, 1, 256);
  reach += 2 * factor;
  return shrink(frame.crop(int(x0 - reach), int(y0 - reach), int(x1 + reach), int(y1 + reach)), factor);
}

}  // namespace fiducial
