#include "shadow.hpp"

namespace fiducial {
namespace {

constexpr int kDirections = 16;
constexpr float kTurn = 3.14159265f / kDirections;
constexpr float kBinSpacings = 0.8f;  // a bin's width, in the grid's
constexpr float kFaintestShadow = 0.7f;  // a lighter one needs no model of its own

}  // namespace

// explained is the energy of the probes that one gain in each bin accounts for.
float Shadow::explained(const Grid& grid, float angle, float spacings) const {
  const Point toBin = 1 / (spacings * grid.spacing) * Point{std::cos(angle), std::sin(angle)};
  float products[kBins] = {}, energies[kBins] = {}, sum = 0;
  for (const Probe& p : probes) {
    const int bin = int(inner(toBin, {p.u, p.v}) + kBins / 2);
    products[bin] += p.seen * p.expected, energies[bin] += p.expected * p.expected;
  }
  for (int bin = 0; bin < kBins; bin++) sum += products[bin] * products[bin] / (energies[bin] + 1e-6f);
  return sum;
}

void Shadow::aim(const Grid& grid) {
  float most = -1;
  for (int k = 0; k < kDirections; k++) {
    const float energy = explained(grid, (k + 0.3f) * kTurn, 2);  // clear of the grid's own directions
    if (energy > most) most = energy, angle_ = (k + 0.3f) * kTurn;
  }
  refine(grid);
}

void Shadow::refine(const Grid& grid) {
  float most = explained(grid, angle_, 1.2f);
  for (float turn : {kTurn / 2, kTurn / 4, kTurn / 8}) {
    const float from = angle_;
    for (float angle : {from - turn, from + turn}) {
      const float energy = explained(grid, angle, 1.2f);
      if (energy > most) most = energy, angle_ = angle;
    }
  }
}

void Shadow::measure(const Grid& grid) {
  toBin_ = 1 / (kBinSpacings * grid.spacing) * Point{std::cos(angle_), std::sin(angle_)};
  float products[kBins] = {}, energies[kBins] = {};
  for (const Probe& p : probes) {
    const float place = inner(toBin_, {p.u, p.v}) + kBins / 2;
    const int bin = int(place);
    const float next = (place - bin) * p.expected, own = p.expected - next;
    products[bin] += own * p.seen, energies[bin] += own * p.expected;
    products[bin + 1] += next * p.seen, energies[bin + 1] += next * p.expected;
  }
  // A bin with next to no probes takes after its neighbours.
  for (int bin = 1; bin + 1 < kBins; bin++) {
    const float product = products[bin] + 0.02f * (products[bin - 1] + products[bin + 1]);
    gains_[bin] = (product + 1e-6f) / (energies[bin] + 0.02f * (energies[bin - 1] + energies[bin + 1]) + 1e-6f);
  }
  gains_[0] = gains_[kBins - 1] = 1;
}

float Shadow::gain(float u, float v) const {
  const float place = inner(toBin_, {u, v}) + kBins / 2;
  const int bin = int(place);
  return gains_[bin] + (place - bin) * (gains_[bin + 1] - gains_[bin]);
}

bool Shadow::shows(const View& view, const Quad& quad, const Grid& grid) {
  // A shadow scales true light. It shows best on the rim's white ring, which is the border of an inverted marker.
  View positive = view;
  positive.flip = 0;
  const Homography map(quad);
  const float step = (view.flip ? -0.45f : 0.45f) * grid.cell, white = 1 + step, black = 1 - step;
  float blackSum = 0, whiteSum = 0, brightest = 1, dimmest = 255;
  probes.clear();
  // The probes keep clear of the corners, where a chessboard's next square touches.
  for (int i = 0; i < grid.side; i++) {
    const float along = ((2 * i + 1.f) / grid.side - 1) * (1 - 0.7f * grid.cell);
    const Float4 x = along * kCosines + kSines, y = along * kSines - kCosines, u = white * x, v = white * y;
    const Float4 seen = readAt(positive, map, u, v);
    whiteSum += total(seen), blackSum += total(readAt(positive, map, black * x, black * y));
    for (int side = 0; side < 4; side++) {
      probes.push_back({u[side], v[side], seen[side], 1});
      brightest = std::max(brightest, float(seen[side])), dimmest = std::min(dimmest, float(seen[side]));
    }
  }
  blackShare_ = blackSum / (whiteSum + 1);
  if (dimmest > kFaintestShadow * brightest || blackShare_ > 0.6f) return false;
  aim(grid);
  measure(grid);
  float unexplained = 0, variance = 0;
  for (const Probe& p : probes) {
    const float error = p.seen - gain(p.u, p.v), deviation = p.seen - whiteSum / probes.size();
    unexplained += error * error, variance += deviation * deviation;
  }
  return unexplained < 0.3f * variance;
}

void Shadow::read(const View& view, const Quad& quad, const Grid& grid, const Codebook& book, float* lightness) const {
  View positive = view;
  positive.flip = 0;
  const Homography map(quad);
  for (int i = 0; i < book.bits(); i++) {
    for (int j = 0; j < book.bits(); j++) {
      const Float4 u = (book.border() + j + 0.5f + 0.22f * kCosines) * grid.cell - 1;
      const Float4 v = (book.border() + i + 0.5f + 0.22f * kSines) * grid.cell - 1;
      const Float4 seen = readAt(positive, map, u, v);
      Float4 lit;
      for (int k = 0; k < 4; k++) lit[k] = gain(u[k], v[k]);
      const float level = (total(seen * lit) / (total(lit * lit) + 1) - blackShare_) / (1 - blackShare_) - 0.5f;
      *lightness++ = std::clamp(view.flip ? -level : level, -0.6f, 0.6f);
    }
  }
}

}  // namespace fiducial
