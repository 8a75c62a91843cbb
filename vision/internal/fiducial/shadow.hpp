// A hard shadow with straight edges, such as an arm's or a wall's: the light varies along one direction only.
// That leaves it so little freedom that it cannot turn one code into another.
#pragma once

#include "border.hpp"
#include "pattern.hpp"

namespace fiducial {

class Shadow {
 public:
  // Probe is a point of the marker whose brightness is known: seen ≈ gain × expected.
  struct Probe {
    float u, v, seen, expected;
  };

  std::vector<Probe> probes;

  // aim finds the direction that explains the probes best, and refine only near the last one.
  void aim(const Grid& grid);
  void refine(const Grid& grid);

  // measure finds the gains along that direction.
  void measure(const Grid& grid);
  float gain(float u, float v) const;

  // shows reports whether the light round a quad's rim is that of such a shadow.
  bool shows(const View& view, const Quad& quad, const Grid& grid);

  // read gives the lightness of the quad's inner cells under that shadow, as Cells does.
  void read(const View& view, const Quad& quad, const Grid& grid, const Codebook& book, float* lightness) const;

 private:
  static constexpr int kBins = 2 * kMaxSide + 4;

  float explained(const Grid& grid, float angle, float spacings) const;

  float angle_ = 0;
  float blackShare_ = 0;  // of white, on the rim
  Point toBin_{};
  float gains_[kBins];
};

}  // namespace fiducial
