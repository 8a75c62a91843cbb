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

// averageRow takes a factor that is a constant where the compiler should vectorise for it.
template <class Factor>
void averageRow(const uint16_t* __restrict sums, Factor factor, uint8_t* __restrict to, int count) {
  const float share = 1.f / (factor * factor);
  for (int x = 0; x < count; x++) {
    int sum = 0;
    for (int k = 0; k < factor; k++) sum += sums[x * factor + k];
    to[x] = uint8_t(int(sum * share + 0.5f));
  }
}

void pairRows(const uint8_t* __restrict upper, const uint8_t* __restrict lower, uint16_t flip, uint16_t* __restrict to,
              int count) {
  for (int x = 0; x < count; x++) to[x] = (upper[x] | lower[x] << 8) ^ flip;
}

}  // namespace

View View::crop(int x0, int y0, int x1, int y1) const {
  x0 = std::clamp(x0, 0, width - 1), y0 = std::clamp(y0, 0, height - 1);
  x1 = std::clamp(x1, x0, width), y1 = std::clamp(y1, y0, height);
  return {row(y0) + x0, x1 - x0, y1 - y0, stride, flip, left + x0 * scale, top + y0 * scale, scale};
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
    if (factor == 3) {
      averageRow(sums_.data(), std::integral_constant<int, 3>(), to, width);
    } else if (factor == 4) {
      averageRow(sums_.data(), std::integral_constant<int, 4>(), to, width);
    } else {
      averageRow(sums_.data(), factor, to, width);
    }
  }
  return {pixels_.data(), width, height, width, from.flip, from.left, from.top, from.scale * factor};
}

void Shrinker::soften(const View& view) {
  const int width = view.width, height = view.height;
  sums_.resize(size_t(width) * height);
  for (int y = 0; y < height; y++) {
    const uint8_t *above = view.row(std::max(y - 1, 0)), *below = view.row(std::min(y + 1, height - 1));
    const uint8_t* here = view.row(y);
    uint16_t* __restrict sums = &sums_[y * width];
    for (int x = 0; x < width; x++) sums[x] = above[x] + 2 * here[x] + below[x];
  }
  for (int y = 0; y < height; y++) {
    const uint16_t* sums = &sums_[y * width];
    uint8_t* __restrict to = &pixels_[y * width];
    for (int x = 1; x < width - 1; x++) to[x] = (sums[x - 1] + 2 * sums[x] + sums[x + 1] + 8) >> 4;
  }
}

bool Patch::take(const View& frame, const Quad& q, float reach, int factor, bool softened) {
  const auto [x0, x1] = std::minmax({q[0].x, q[1].x, q[2].x, q[3].x});
  const auto [y0, y1] = std::minmax({q[0].y, q[1].y, q[2].y, q[3].y});
  factor = std::clamp(factor, 1, 256);
  reach += 2 * factor;
  // Rows of whole vectors leave the loops no odd pixels to finish one by one.
  const int left = std::max(int(x0 - reach), 0), block = 16 * factor;
  const int right = left + (int(x1 + reach) - left + block - 1) / block * block;
  view_ = shrinker_.shrink(frame.crop(left, int(y0 - reach), right, int(y1 + reach)), factor);
  if (view_.width < 4 || view_.height < 4) return false;
  if (softened && factor > 1) shrinker_.soften(view_);
  pairs_.resize(std::max(pairs_.size(), size_t(view_.width) * view_.height));
  for (int y = 0; y + 1 < view_.height; y++) {
    pairRows(view_.row(y), view_.row(y + 1), view_.flip * 0x101, &pairs_[y * view_.width], view_.width);
  }
  return true;
}

void Patch::read(const float* x, const float* y, Point shift, int count, float* values) const {
  const Point offset = view_.fromFrame(shift);
  const float scale = 1.f / view_.scale, right = view_.width - 1.01f, bottom = view_.height - 1.01f;
  const int width = view_.width;
  const uint16_t* pairs = pairs_.data();
  // Three short loops keep the loads, which cannot be vectorised, from stalling the arithmetic.
  constexpr int kBatch = 128;
  alignas(32) int32_t packed[kBatch];
  alignas(32) float fx[kBatch], fy[kBatch];
  for (int first = 0; first < count; first += kBatch) {
    const int size = std::min(kBatch, count - first);
    for (int i = 0; i < size; i += kLanes) {
      const Floats px = within(load(x + first + i) * scale + offset.x, 0, right);
      const Floats py = within(load(y + first + i) * scale + offset.y, 0, bottom);
      const Ints ix = __builtin_convertvector(px, Ints), iy = __builtin_convertvector(py, Ints);
      const Ints index = iy * width + ix;
      std::memcpy(packed + i, &index, sizeof index);
      store(fx + i, px - __builtin_convertvector(ix, Floats));
      store(fy + i, py - __builtin_convertvector(iy, Floats));
    }
    for (int i = 0; i < size; i += kLanes) {
      for (int k = i; k < i + kLanes; k++) std::memcpy(packed + k, pairs + packed[k], 4);
    }
    for (int i = 0; i < size; i += kLanes) {
      Ints four;
      std::memcpy(&four, packed + i, sizeof four);
      store(values + first + i, blend(four, load(fx + i), load(fy + i)));
    }
  }
}

}  // namespace fiducial
