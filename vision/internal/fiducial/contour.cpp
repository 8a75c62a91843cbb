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

// finish turns places in a bitmap into vertices, and measures them. The last must be repeated to fill a vector.
void finish(const int32_t* places, int stride, Vertex* vertices, Contour& contour) {
  using Shorts = int16_t __attribute__((vector_size(sizeof(Ints))));
  const float perWord = 1.f / stride;
  auto rowOf = [=](Ints place) {
    const Ints word = place >> 6, row = __builtin_convertvector(__builtin_convertvector(word, Floats) * perWord, Ints);
    return row - (word - row * stride >= stride);  // rounding may leave it one short
  };
  Shorts least = Shorts{} + INT16_MAX, most = {};
  Ints areas = {};
  for (int i = 0; i <= contour.count; i += kLanes) {
    Ints here, next;
    std::memcpy(&here, places + i, sizeof here);
    std::memcpy(&next, places + i + 1, sizeof next);
    const Ints y = rowOf(here), x = here - y * (64 * stride);
    const Shorts pairs = Shorts(x | y << 16);
    std::memcpy(vertices + i, &pairs, sizeof pairs);
    least = pairs < least ? pairs : least, most = pairs > most ? pairs : most;
    areas += x * (rowOf(next) - y);
  }
  int16_t left = INT16_MAX, top = INT16_MAX, right = 0, bottom = 0;
  int area = 0;
  for (int k = 0; k < kLanes; k++) {
    left = std::min(left, least[2 * k]), top = std::min(top, least[2 * k + 1]), area += areas[k];
    right = std::max(right, most[2 * k]), bottom = std::max(bottom, most[2 * k + 1]);
  }
  contour = {vertices, contour.count, left, top, right, bottom, area};
}

}  // namespace

void Tracer::seed(const Bitmap& dark, int rows) {
  dark_ = &dark, word_ = 0;
  strides_.fit(dark);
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
  walk(ptrdiff_t(word) * 64 + __builtin_ctzll(seeds[word]), contour);
  return true;
}

// walk starts on the left side of a dark pixel, and clears the seeds that it passes.
// Each step must wait for the last, so it goes both ways at once, until the two have walked the same side.
void Tracer::walk(ptrdiff_t pixel, Contour& contour) {
  const uint8_t* upper = reinterpret_cast<const uint8_t*>(dark_->row(-1));
  const uint8_t* lower = reinterpret_cast<const uint8_t*>(dark_->row(0));
  uint64_t* seeds = seeds_.row(0);
  seeds[pixel >> 6] &= ~(uint64_t(1) << (pixel & 63));
  const ptrdiff_t first = pixel + 64 * dark_->stride;
  Walker forwards(strides_, pixel, kUp, -1), backwards(strides_, first, kDown, pixel);
  // The two fill the list from its ends.
  size_t ahead = 1, behind = 0;
  for (bool met = false; !met;) {
    if (const size_t size = places_.size(); ahead + behind + 8 * kLanes >= size) {
      places_.resize(2 * size + 1024), vertices_.resize(places_.size());
      std::copy_n(places_.begin() + (size - behind), behind, places_.end() - behind);
    }
    int32_t *front = places_.data() + ahead, *back = places_.data() + places_.size() - behind;
    do {
      const ptrdiff_t from = forwards.window;
      size_t step = forwards.advance(strides_, upper, lower, seeds);
      *front = from + strides_.toTurn[step], front += strides_.listed[step];
      if ((met = forwards.side == backwards.side)) break;
      step = backwards.advance(strides_, upper, lower, seeds);
      back[-1] = backwards.window + kBehind[kUp], back -= strides_.listed[step];
      met = forwards.side == backwards.side;
    } while (!met && front + 4 * kLanes < back);
    ahead = front - places_.data(), behind = places_.data() + places_.size() - back;
  }
  // Both have listed the side on which they met, unless that is the first.
  int32_t* places = places_.data();
  places[0] = first, contour.count = int(ahead + behind - 1);
  std::memmove(places + ahead - 1, places + places_.size() - behind, behind * sizeof *places);
  std::fill_n(places + contour.count, kLanes + 1, first);
  finish(places, dark_->stride, vertices_.data(), contour);
}

}  // namespace fiducial
