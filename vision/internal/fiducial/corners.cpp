// A shadow across a marker hides at most two neighbouring corners, and any two opposite ones give all four sides.
#include "outline.hpp"

namespace fiducial {
namespace {

constexpr int kArmSteps = 8;            // the shortest arm, along the contour
constexpr int kTipSteps = 2;            // which blur has rounded off
constexpr int kLongestArmSteps = 80;    // a larger marker is seen at a coarser scale
constexpr float kLeastTurn = 0.6f;      // the sine of the angle between arms
constexpr float kStraightPixels = 1.1f;
constexpr float kParallel = 0.93f;      // the cosine of the angle that perspective makes between opposite sides
constexpr float kLeastArmShare = 0.16f;  // of its side
constexpr size_t kMostCorners = 160;

}  // namespace

// measureArm fits a line to the points that lead straight away from one, forwards or backwards.
bool Corners::measureArm(int from, int way, int most, Point& middle, Arm& arm) const {
  const float *x = &x_[from + way * kTipSteps], *y = &y_[from + way * kTipSteps];
  auto offset = [=](int k) { return Point{x[way * k] - x[0], y[way * k] - y[0]}; };
  int steps = 0;
  for (int trial = kArmSteps - kTipSteps; trial <= most - kTipSteps; trial += 2 + trial / 6) {
    const Point chord = offset(trial);
    float bulge = 0;
    for (int k = 1; k < 6; k++) bulge = std::max(bulge, std::abs(cross(offset(trial * k / 6), chord)));
    if (bulge > kStraightPixels * length(chord)) break;
    steps = trial;
  }
  if (steps == 0) return false;
  // The last points already belong to the bend that ended the arm.
  const int count = std::max(kArmSteps - kTipSteps, steps - kTipSteps) + 1;
  Point sum{}, moment{};
  for (int k = 0; k < count; k++) {
    const Point p = offset(k);
    sum = sum + p, moment = moment + (k - 0.5f * (count - 1)) * p;
  }
  middle = Point{x[0], y[0]} + (1.f / count) * sum;
  arm = {(1 / (length(moment) + 1e-6f)) * moment, length(offset(steps) - offset(-kTipSteps))};
  return true;
}

void Corners::collect(const Contour& contour, const Thresholder& greys) {
  int count = 0, stark = 0;
  for (int i = 0; i < contour.count && stark < 2; i += 8) {
    stark += greys.stark(contour.vertices[i].x, contour.vertices[i].y);
  }
  if (stark < 2) return;
  for (int i = 0; i < contour.count; i++) count += 1 + std::abs(contour.vertices[i + 1].x - contour.vertices[i].x);
  if (count < 4 * kArmSteps) return;

  // The middles of the pixels' sides lie nearest to a straight edge. Their list wraps round at both ends.
  const int reach = std::min(kLongestArmSteps, count / 2);
  for (auto* buffer : {&x_, &y_, &turns_}) buffer->resize(std::max<size_t>(buffer->size(), count + 2 * reach));
  float *x = &x_[reach], *y = &y_[reach], *turns = turns_.data();
  for (int i = 0, next = 0; i < contour.count; i++) {
    const Vertex a = contour.vertices[i], b = contour.vertices[i + 1];
    const float way = std::copysign(1.f, b.x - a.x);
    const int steps = std::abs(b.x - a.x);
    x[next] = a.x - 0.5f, y[next] = 0.5f * (a.y + b.y - 1);
    // Whole vectors are written, whether or not they are needed.
    for (int k = 0; k == 0 || k < steps; k += kLanes) {
      store(x + next + 1 + k, a.x - 0.5f + way * (counting() + (k + 0.5f))), store(y + next + 1 + k, splat(b.y - 0.5f));
    }
    next += 1 + steps;
  }
  for (float* list : {x, y}) {
    std::copy_n(list + count - reach, reach, list - reach);
    std::copy_n(list, reach, list + count);
  }

  // A corner turns most sharply between the chords that meet at its tip.
  for (int i = 0; i < count; i += kLanes) {
    const Floats inX = load(x + i) - load(x + i - kArmSteps), outX = load(x + i + kArmSteps) - load(x + i);
    const Floats inY = load(y + i) - load(y + i - kArmSteps), outY = load(y + i + kArmSteps) - load(y + i);
    const Floats scale = 1 / squareRoot((inX * inX + inY * inY) * (outX * outX + outY * outY) + 1e-3f);
    const Floats turn = 1 - (inX * outX + inY * outY) * scale;
    store(turns + i, (inX * outY - inY * outX) * scale > kLeastTurn ? turn : Floats{});
  }
  for (int i = 0; i < count; i++) {
    if (turns[i] == 0) continue;
    int tip = i;
    for (float sharpest = 0; i < count && turns[i] > 0; i++) {
      tip = turns[i] > sharpest ? i : tip, sharpest = std::max(sharpest, turns[i]);
    }
    const Vertex at = {int16_t(x[tip]), int16_t(y[tip])};
    Corner corner{{}, {}, {}, greys.contrast(at.x, at.y)};
    Point before, after;
    if (!greys.stark(at.x, at.y) || !measureArm(reach + tip, -1, reach, before, corner.before)) continue;
    if (!measureArm(reach + tip, 1, reach, after, corner.after)) continue;
    if (cross(corner.after.direction, corner.before.direction) < kLeastTurn) continue;
    corner.tip = meet(before, corner.before.direction, after, corner.after.direction);
    corners_.push_back(corner);
  }
}

void Corners::skip(const Quad& quad) {
  size_t kept = 0;
  for (const Corner& corner : corners_) {
    if (!contains(quad, corner.tip)) corners_[kept++] = corner;
  }
  corners_.resize(kept);
}

void Corners::pair(std::vector<Candidate>& candidates) {
  if (corners_.size() > kMostCorners) {
    auto worth = [](const Corner& c) { return c.contrast * std::min(c.before.length, c.after.length); };
    std::stable_sort(corners_.begin(), corners_.end(), [&](auto& a, auto& b) { return worth(a) > worth(b); });
    corners_.resize(kMostCorners);
  }
  auto spans = [](const Corner& corner, const Arm& arm, Point end) {
    const float side = inner(end - corner.tip, arm.direction);
    return arm.length > kLeastArmShare * side && arm.length < 1.1f * side;
  };
  for (size_t i = 0; i < corners_.size(); i++) {
    for (size_t j = 0; j < i; j++) {
      const Corner &a = corners_[i], &c = corners_[j];
      if (inner(a.after.direction, c.after.direction) > -kParallel) continue;
      if (inner(a.before.direction, c.before.direction) > -kParallel) continue;
      const Point b = meet(a.tip, a.after.direction, c.tip, c.before.direction);
      const Point d = meet(a.tip, a.before.direction, c.tip, c.after.direction);
      if (!spans(a, a.after, b) || !spans(c, c.before, b) || !spans(a, a.before, d) || !spans(c, c.after, d)) continue;
      const Quad quad = {a.tip, b, c.tip, d};
      if (plausible(quad)) candidates.push_back({quad, std::min(a.contrast, c.contrast)});
    }
  }
}

}  // namespace fiducial
