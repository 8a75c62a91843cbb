// Walks round the dark regions of a bitmap, in time linear in the pixels whatever they show.
#pragma once

#include "walker.hpp"

namespace fiducial {

// Vertex is the top left corner of the pixel with these coordinates.
struct Vertex {
  int16_t x, y;
};

// Contour is a closed walk between dark and light pixels, with the dark on its right. From each vertex it goes
// one pixel up or down, and then sideways to the next. Dark pixels that only touch at a corner are apart.
struct Contour {
  const Vertex* vertices;  // with the first again at the end
  int count;
  int left, top, right, bottom;
  int area;  // negative round a hole
};

class Tracer {
 public:
  // seed finds where walks may start: on left edges that go on for some rows. Specks have none, and cost no more.
  void seed(const Bitmap& dark, int rows);

  // skip starts no walk inside a quad.
  void skip(const Quad& quad) { seeds_.erase(quad); }

  // next gives a contour that is valid until the next call, and false after the last.
  bool next(Contour& contour);

 private:
  void walk(ptrdiff_t pixel, Contour& contour);

  const Bitmap* dark_ = nullptr;
  Bitmap edges_, seeds_, spare_;
  int word_ = 0;
  Strides strides_;
  std::vector<int32_t> places_;
  std::vector<Vertex> vertices_;
};

}  // namespace fiducial
