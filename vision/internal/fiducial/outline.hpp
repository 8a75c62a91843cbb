// Turns contours into quads.
#pragma once

#include "contour.hpp"

namespace fiducial {

// Candidate is a quad in a view's pixels.
struct Candidate {
  Quad quad;
  int contrast;  // grey levels, all round it
};

// Outliner fits a quad to a whole contour.
class Outliner {
 public:
  // outline fails for other shapes. Gaps in the top or bottom of the shape do not count.
  bool outline(const Contour& contour, const Thresholder& greys, Candidate& candidate);

 private:
  struct Extremes {
    Point least, most;
  };

  Point farthestFrom(Point from) const;
  Extremes across(Point chord) const;
  float bulges(const Quad& quad) const;
  template <class Measure>
  Extremes extremes(Measure measure) const;

  std::vector<int32_t> ends_;
  std::vector<float> x_, y_;  // each row's first and last pixel
  int count_ = 0;
};

// Corners pairs opposite corners, for a marker whose contour a shadow has joined to something else.
class Corners {
 public:
  void clear() { corners_.clear(); }

  // collect keeps the contour's convex corners that have two straight arms.
  void collect(const Contour& contour, const Thresholder& greys);

  // skip forgets the corners inside a quad.
  void skip(const Quad& quad);

  // pair lists the quads that two of the corners span.
  void pair(std::vector<Candidate>& candidates);

 private:
  struct Arm {
    Point direction;  // a unit vector, away from the corner
    float length;
  };
  struct Corner {
    Point tip;
    Arm before, after;  // clockwise
    int contrast;
  };

  bool measureArm(int from, int way, int most, Point& middle, Arm& arm) const;

  std::vector<Corner> corners_;
  std::vector<float> x_, y_, turns_;
};

}  // namespace fiducial
