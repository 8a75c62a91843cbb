// Something that lies across a marker can print another code on it. Only the rim, whose colours are known, shows that.
#include "fit.hpp"

namespace fiducial {
namespace {

// A point of the rim is covered if it is this far towards the other colour; black to white is 1.
constexpr float kCoveredShare = 0.4f;
// What covers some points covers the cells this near to the lines between them, in cells. One that is seen on the
// border may end in the next cell.
constexpr float kMarginReach = 0.5f, kBorderReach = 1.2f;

float distanceToSegment(Point p, Point a, Point b) {
  const Point along = b - a;
  return length(p - a - std::clamp(inner(p - a, along) / (inner(along, along) + 1e-9f), 0.f, 1.f) * along);
}

}  // namespace

// coveredFrom reads two rings of samples, from a depth inside the grid's edge, which should be white or else black.
// Both must be wrong: dark ground beyond a narrow margin reaches only the outer one.
Word Fitter::coveredFrom(int depth, bool white, float reach) const {
  const int side = grid_.side, bits = book_.bits(), far = side - 1 - depth;
  auto wrong = [&](int i) {
    // Patchy light explains a grey strap as shade, in which little contrast is left.
    const float lost = light_ == Light::kPatchy && white ? 1 - localContrast_[i] : 0;
    return std::max(lost, (white ? -1 : 1) * scratch_[i] / contrast_) > kCoveredShare;
  };
  Point points[4 * kMaxSide];
  int count = 0;
  for (int k = depth; k <= far; k++) {
    const int along = std::clamp(k, depth + 1, far - 1);
    const int outer[] = {depth * side + k, far * side + k, k * side + depth, k * side + far};
    const int inner[] = {(depth + 1) * side + along, (far - 1) * side + along, along * side + depth + 1,
                         along * side + far - 1};
    for (int n = 0; n < 4; n++) {
      if (wrong(outer[n]) && wrong(inner[n])) points[count++] = {grid_.u[outer[n]], grid_.v[outer[n]]};
    }
  }
  Word covered = 0;
  for (int bit = 0; count && bit < bits * bits; bit++) {
    const Point middle = grid_.cell * Point{bit % bits - 0.5f * (bits - 1), bit / bits - 0.5f * (bits - 1)};
    for (int a = 0; a < count && !(covered >> bit & 1); a++) {
      for (int b = 0; b <= a; b++) {
        covered |= Word(distanceToSegment(middle, points[a], points[b]) < reach * grid_.cell) << bit;
      }
    }
  }
  return covered;
}

Word Fitter::covered(int id) const {
  const float borderMiddle = 1 - (book_.border() - 0.5f) * grid_.cell;
  const int inBorder = int((grid_.at[grid_.side - 1] - borderMiddle) / grid_.spacing);
  const Word whites = book_.word(id);
  const Word darkened = light_ == Light::kPatchy ? ~Word(0) : ~whites;  // in shade, grey passes for either
  return (coveredFrom(0, true, kMarginReach) & darkened) | (coveredFrom(inBorder, false, kBorderReach) & whites);
}

}  // namespace fiducial
