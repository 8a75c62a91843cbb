// Decides which pixels are dark, from the darkest and lightest within about six pixels.
#pragma once

#include "image.hpp"

namespace fiducial {

// Bitmap holds a bit for each pixel, lowest first, in a frame of zeros.
struct Bitmap {
  int width = 0, height = 0;
  int stride = 0;  // words
  std::vector<uint64_t> words;

  void resize(int width, int height);
  uint64_t* row(int y) { return &words[size_t(y + 2) * stride]; }
  const uint64_t* row(int y) const { return &words[size_t(y + 2) * stride]; }

  // erase clears the pixels of a convex quad.
  void erase(const Quad& quad);
};

struct Threshold {
  int level;       // in 256ths of the way from darkest to lightest
  int busyPixels;  // the area to keep, by contrast, where texture is everywhere
};

class Thresholder {
 public:
  // survey measures the view's local range of greys, for the calls below.
  void survey(const View& view);

  void apply(Threshold threshold, Bitmap& dark);

  // contrast is the range of greys around a pixel.
  int contrast(int x, int y) const { return lightest_[tile(x, y)] - darkest_[tile(x, y)]; }

  // stark reports whether a pixel's surroundings have the contrast of print, in sun or shade.
  bool stark(int x, int y) const { return contrast(x, y) * 256 > (lightest_[tile(x, y)] + kDimness) * kStarkGate; }

 private:
  static constexpr int kTile = 4;
  // These are of the gate on contrast, which threshold.cpp explains.
  static constexpr int kStarkGate = 105, kDimness = 32;

  int tile(int x, int y) const {
    return std::min(y / kTile, tilesDown_ - 1) * tilesAcross_ + std::min(x / kTile, tilesAcross_ - 1);
  }
  int chooseGate(int busyPixels) const;
  void setLimits(int tileRow, uint8_t level, uint8_t gate);

  View view_{};
  int tilesAcross_ = 0, tilesDown_ = 0;
  std::vector<uint8_t> darkest_, lightest_, scratch_, limits_;
  int pixelsByGate_[256] = {};
};

}  // namespace fiducial
