// Finds connected dark regions, in time linear in the pixels whatever they show.
#pragma once

#include "image.hpp"

namespace fiducial {

// Span is a half-open range of columns.
struct Span {
  int16_t begin, end;
};

struct Blob {
  int top, height;
  int contrast;  // grey levels, around the blob
  int spans;     // the index of its first row's extent
};

// Threshold says which pixels are dark, from the darkest and lightest within about six pixels.
struct Threshold {
  int level;      // in 256ths of the way from darkest to lightest
  int busyPixels;  // the area to keep, by contrast, where texture is everywhere
};

class BlobFinder {
 public:
  // survey measures the view's local range of greys, for any number of calls of find.
  void survey(const View& view);

  // find lists the blobs that are at least leastSide wide and high.
  std::vector<Blob>& find(Threshold threshold, int leastSide);

  // extents gives the blob's leftmost and rightmost pixels, row by row.
  const Span* extents(const Blob& blob) const { return &extents_[blob.spans]; }

 private:
  struct Run {
    int16_t begin, end;
    int parent;
  };
  struct Box {
    int16_t left, right, top, bottom;
    int blob;
  };

  int chooseGate(int busyPixels) const;
  void setLimits(int tileRow, uint8_t level, uint8_t gate);
  void addRuns(int y);
  void joinRuns(int y);
  void collect(int leastSide);

  View view_{};
  int tilesAcross_ = 0, tilesDown_ = 0;
  std::vector<uint8_t> darkest_, lightest_, scratch_, dark_;
  std::vector<uint32_t> limits_;
  std::vector<Run> runs_;
  std::vector<int16_t> edges_;
  std::vector<int> rowStarts_;
  std::vector<Box> boxes_;
  std::vector<Blob> blobs_;
  std::vector<Span> extents_;
};

}  // namespace fiducial
