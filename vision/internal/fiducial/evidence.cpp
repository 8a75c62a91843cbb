// Reads a fitted marker's cells back from what the fit left over.
#include "cholesky.hpp"
#include "fit.hpp"

namespace fiducial {
namespace {

using Cells = double[kMaxCells][kMaxCells];

// project sums a field under each cell's blurred image.
void project(const Grid& grid, const Pattern& pattern, const Field& field, Cells& cells) {
  for (int i = 0; i < grid.cells; i++) {
    float row[kMaxSide] = {};
    for (int y = 0; y < grid.side; y++) {
      if (pattern.v.value[i][y] > 1e-4f) addScaled(row, &field[y * grid.side], pattern.v.value[i][y], grid.side);
    }
    for (int j = 0; j < grid.cells; j++) {
      Float4 sum = {};
      for (int x = 0; x < grid.side; x += 4) sum += load(row + x) * load(pattern.u.value[j] + x);
      cells[i][j] = total(sum);
    }
  }
}

// sharpenRows undoes the overlap of neighbouring cells along each row, and transposes.
void sharpenRows(const Grid& grid, const Profile& profile, Cells& cells) {
  Cells overlap;
  for (int i = 0; i < grid.cells; i++) {
    for (int j = 0; j <= i; j++) {
      Float4 sum = {};
      for (int x = 0; x < grid.side; x += 4) sum += load(profile.value[i] + x) * load(profile.value[j] + x);
      overlap[i][j] = total(sum) + (i == j ? 0.02 : 0);
    }
  }
  factorise(overlap, grid.cells);
  for (int i = 0; i < grid.cells; i++) substitute(overlap, grid.cells, cells[i]);
  for (int i = 0; i < grid.cells; i++) {
    for (int j = 0; j < i; j++) std::swap(cells[i][j], cells[j][i]);
  }
}

}  // namespace

Evidence Fitter::weigh(int id) const {
  Field left = samples_.value;
  for (int term = 0; term < kTerms; term++) {
    addScaled(left.data(), pattern_.terms[term].data(), -amounts_[term], grid_.count);
  }
  for (int i = 0; i < grid_.count; i++) left[i] *= samples_.weight[i] > 0 ? 1 / contrast_ : 0;
  Cells excess, lit;
  project(grid_, pattern_, left, excess);
  sharpenRows(grid_, pattern_.u, excess);
  sharpenRows(grid_, pattern_.v, excess);
  if (light_ == Light::kPatchy) project(grid_, pattern_, localContrast_, lit);
  const float samplesPerCell = grid_.cell * grid_.cell / (grid_.spacing * grid_.spacing);

  Evidence evidence{};
  evidence.contrast = contrast_;
  evidence.unexplained = noise_ / variance_;
  for (int i = 0; i < grid_.cells; i++) {
    for (int j = 0; j < grid_.cells; j++) {
      const bool white = book_.white(id, i, j);
      const float error = white ? -excess[i][j] : excess[i][j];
      const bool washedOut = light_ == Light::kPatchy && lit[i][j] < 0.3f * samplesPerCell;
      const bool wrong = error > 0.5f, unreliable = error > 0.33f || washedOut;
      evidence.cellNoise += error * error;
      evidence.lostCells += unreliable;
      if (std::min(i, j) == 0 || std::max(i, j) == grid_.cells - 1) continue;
      const int bit = (i - 1) * book_.bits() + j - 1;
      evidence.errors |= Word(wrong) << bit;
      evidence.erasures |= Word(unreliable) << bit;
      evidence.lightness[bit] = white - 0.5f + excess[i][j];
    }
  }
  evidence.cellNoise = std::sqrt(evidence.cellNoise) / grid_.cells;
  return evidence;
}

}  // namespace fiducial
