// Reads a fitted marker's cells back from what the fit left over.
#include "fit.hpp"

namespace fiducial {
namespace {

// A System's right-hand sides hold a number for each cell, from this column on.
constexpr int kFirstCell = kSystemWidth / 2;
static_assert(kMaxCells <= kFirstCell, "the matrix and the cells must not overlap");

inline float rowDot(const float* a, const float* b, int side) {
  Floats sum = {};
  for (int x = 0; x < side; x += kLanes) sum += load(a + x) * load(b + x);
  return total(sum);
}

// sumByCell sums a field under each cell's blurred image.
void sumByCell(const Grid& grid, const Pattern& pattern, const Field& field, System& cells) {
  const int side = grid.side;
  for (int i = 0; i < grid.cells; i++) {
    const float* profile = pattern.v.value[i];
    int first = 0, last = side - 1;
    while (first < last && profile[first] < 1e-4f) first++;
    while (first < last && profile[last] < 1e-4f) last--;
    alignas(32) float row[kMaxSide];
    for (int x = 0; x < side; x += kLanes) {
      Floats sum = {};
      for (int y = first; y <= last; y++) sum += profile[y] * load(&field[y * side + x]);
      store(row + x, sum);
    }
    for (int j = 0; j < grid.cells; j++) cells.at[i][kFirstCell + j] = rowDot(row, pattern.u.value[j], side);
  }
}

// sharpenColumns undoes the overlap of neighbouring cells down each column, and transposes.
void sharpenColumns(const Grid& grid, const Profile& profile, System& cells) {
  for (int i = 0; i < grid.cells; i++) {
    for (int j = 0; j <= i; j++) {
      cells.at[i][j] = cells.at[j][i] = rowDot(profile.value[i], profile.value[j], grid.side);
    }
    cells.at[i][i] += 0.02f;
  }
  cells.solve(grid.cells);
  for (int i = 0; i < grid.cells; i++) {
    for (int j = 0; j < i; j++) std::swap(cells.at[i][kFirstCell + j], cells.at[j][kFirstCell + i]);
  }
}

}  // namespace

Evidence Fitter::weigh(int id) {
  Field& left = scratch_;
  subtract(grid_, pattern_, amounts_, samples_.value, left);
  for (int i = 0; weighted_ && i < grid_.count; i += kLanes) {
    store(&left[i], load(&samples_.weight[i]) > 0 ? load(&left[i]) : Floats{});
  }
  System excesses{}, lit;
  sumByCell(grid_, pattern_, left, excesses);
  sharpenColumns(grid_, pattern_.v, excesses);
  sharpenColumns(grid_, pattern_.u, excesses);
  if (light_ == Light::kPatchy) sumByCell(grid_, pattern_, localContrast_, lit);
  const float samplesPerCell = grid_.cell * grid_.cell / (grid_.spacing * grid_.spacing);

  Evidence evidence{};
  evidence.contrast = contrast_;
  evidence.unexplained = noise_ / variance_;
  for (int i = 0; i < grid_.cells; i++) {
    const unsigned whites = book_.whites(id, i);
    for (int j = 0; j < grid_.cells; j++) {
      const bool white = whites >> (j + 1) & 1;
      const float excess = excesses.at[i][kFirstCell + j] * (1 / contrast_), error = (1 - 2 * white) * excess;
      const bool washedOut = light_ == Light::kPatchy && lit.at[i][kFirstCell + j] < 0.3f * samplesPerCell;
      const bool wrong = error > 0.5f, unreliable = error > 0.33f || washedOut;
      evidence.cellNoise += error * error;
      evidence.lostCells += unreliable;
      const int row = i - book_.border(), column = j - book_.border(), bit = row * book_.bits() + column;
      if (std::min(row, column) < 0 || std::max(row, column) >= book_.bits()) continue;
      evidence.errors |= Word(wrong) << bit;
      evidence.erasures |= Word(unreliable) << bit;
      evidence.blemishes |= Word(error > 0.2f) << bit;
      evidence.lightness[bit] = white - 0.5f + excess;
    }
  }
  evidence.cellNoise = std::sqrt(evidence.cellNoise) / grid_.cells;
  return evidence;
}

}  // namespace fiducial
