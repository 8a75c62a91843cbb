#include "locate.hpp"

namespace fiducial {
namespace {

constexpr int kMostSteps = 28;  // of half a cell, each way

// vertex is the peak of the parabola through three equally spaced values, from the middle one.
float vertex(float before, float peak, float after) {
  const float curvature = 2 * peak - before - after;
  return curvature > 1e-6f ? 0.5f * (after - before) / curvature : 0;
}

}  // namespace

float Locator::locate(const View& frame, const Codebook& book, int id, float radius, Quad& corners) {
  const int cells = book.cells(), taps = cells + 2;
  const Point stepU = (1.f / cells) * axisU(corners), stepV = (1.f / cells) * axisV(corners);
  const float step = std::sqrt(cross(stepU, stepV));
  const int reach = int(std::clamp(std::ceil(radius / step), 3.f, float(kMostSteps)));
  const int shifts = 2 * reach + 1, span = shifts + 2 * (taps - 1), stride = (span + 7) / 4 * 4;

  const float extent = std::max(std::abs(stepU.x) + std::abs(stepV.x), std::abs(stepU.y) + std::abs(stepV.y));
  const View window = shrinker_.around(frame, corners, (reach + 2) * extent, int(breadth(corners) / cells / 3));
  if (window.width < 4 || window.height < 4) return 0;
  const Point first = Homography(corners).origin - (0.5f * (span - 1)) * (stepU + stepV);
  samples_.resize(span * stride);
  for (int y = 0; y < span; y++) {
    const Point start = first + float(y) * stepV;
    for (int x = 0; x < stride; x += 4) {
      const Float4 at = Float4{0, 1, 2, 3} + float(x);
      store(&samples_[y * stride + x], window.atFrame(start.x + at * stepU.x, start.y + at * stepU.y) - 128);
    }
  }

  // Offsets of the cells and of the margin, the white ones first.
  int offsets[(kMaxCells + 2) * (kMaxCells + 2)], whites = 0;
  const int count = taps * taps;
  for (int i = 0, blacks = 0; i < taps; i++) {
    for (int j = 0; j < taps; j++) {
      offsets[book.white(id, i - 1, j - 1) ? whites++ : count - ++blacks] = 2 * (i * stride + j);
    }
  }
  const float whiteShare = float(whites) / count, patternEnergy = whites * (1 - whiteShare);
  scores_.resize(shifts * stride);
  int best = 0;
  for (int y = 0; y < shifts; y++) {
    for (int x = 0; x < shifts; x += 4) {
      const float* base = &samples_[y * stride + x];
      Float4 white = {}, black = {}, energy = {};
      for (int k = 0; k < whites; k++) {
        const Float4 value = load(base + offsets[k]);
        white += value, energy += value * value;
      }
      for (int k = whites; k < count; k++) {
        const Float4 value = load(base + offsets[k]);
        black += value, energy += value * value;
      }
      const Float4 sum = white + black, covariance = white - whiteShare * sum;
      const Float4 signedSquare = covariance * (covariance > 0 ? covariance : -covariance);
      store(&scores_[y * stride + x], signedSquare / ((energy - sum * sum / float(count) + 50) * patternEnergy));
    }
    for (int i = y * stride; i < y * stride + shifts; i++) best = scores_[i] > scores_[best] ? i : best;
  }

  const int x = best % stride, y = best / stride;
  const float* peak = &scores_[best];
  const float u = x - reach + (x > 0 && x < shifts - 1 ? vertex(peak[-1], *peak, peak[1]) : 0);
  const float v = y - reach + (y > 0 && y < shifts - 1 ? vertex(peak[-stride], *peak, peak[stride]) : 0);
  for (Point& corner : corners) corner = corner + u * stepU + v * stepV;
  return std::sqrt(std::max(*peak, 0.f));
}

}  // namespace fiducial
