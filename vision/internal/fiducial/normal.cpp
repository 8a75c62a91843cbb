#include "normal.hpp"

namespace fiducial {
namespace {

constexpr size_t kMostRemembered = 1024;  // 2.4 MB

// projectSome takes few enough terms that their sums stay in registers.
template <int First, int End>
void projectSome(const Grid& grid, const Pattern& pattern, const Field& field, float* moments) {
  Floats sums[End - First] = {};
  for (int i = 0, count = grid.count; i < count; i += kLanes) {
    const Floats value = load(&field[i]);
#pragma GCC unroll 24
    for (int k = First; k < End; k++) sums[k - First] += value * pattern.term(grid, k, i);
  }
#pragma GCC unroll 24
  for (int k = First; k < End; k++) moments[k] = total(sums[k - First]);
}

// key tells apart the looks that the fit draws, whose numbers it has rounded.
uint64_t key(const Look& look) {
  const uint64_t u = look.blur.deviation.x * 1000, v = look.blur.deviation.y * 1000, margin = look.margin * 1000;
  return uint64_t(look.id) << 36 | u << 24 | v << 12 | margin;
}

}  // namespace

void project(const Grid& grid, const Pattern& pattern, const Field& field, int count, float* moments) {
  projectSome<kBlack, kShiftU>(grid, pattern, field, moments);
  projectSome<kShiftU, kTiltU>(grid, pattern, field, moments);
  projectSome<kTiltU, kMargin>(grid, pattern, field, moments);
  if (count > kMargin) projectSome<kMargin, kTerms>(grid, pattern, field, moments);
}

void subtract(const Grid& grid, const Pattern& pattern, const float* amounts, const Field& from, Field& left) {
  for (int i = 0, count = grid.count; i < count; i += kLanes) {
    Floats sums[2] = {};
#pragma GCC unroll 24
    for (int k = 0; k < kTerms; k++) sums[k % 2] += amounts[k] * pattern.term(grid, k, i);
    store(&left[i], load(&from[i]) - sums[0] - sums[1]);
  }
}

const System& Grams::weighted(const Grid& grid, const Pattern& pattern, int count, const Field& weight) {
  form(grid, pattern, count, &weight, last_);
  return last_;
}

const System& Grams::plain(const Grid& grid, const Pattern& pattern, const Look& look) {
  if (look.blur.streaked()) {
    form(grid, pattern, look.terms(), nullptr, last_);
    return last_;
  }
  const auto known = remembered_.find(key(look));
  if (known != remembered_.end()) return known->second;
  if (remembered_.size() == kMostRemembered) remembered_.clear();
  System& gram = remembered_[key(look)];
  form(grid, pattern, look.terms(), nullptr, gram);
  return gram;
}

// form works through the samples in batches that fit the nearest cache, and through the terms three by three.
void Grams::form(const Grid& grid, const Pattern& pattern, int count, const Field* weight, System& gram) {
  constexpr int kBatch = 208 / kLanes, kBlocks = kSystemWidth / 3;
  const int blocks = (count + 2) / 3;
  Floats terms[kBatch][kSystemWidth], sums[kBlocks * (kBlocks + 1) / 2][3][3] = {};
  for (int first = 0; first < grid.count; first += kBatch * kLanes) {
    const int size = std::min(kBatch, (grid.count - first) / kLanes);
    for (int n = 0; n < size; n++) {
      const int i = first + n * kLanes;
      const Floats root = weight ? squareRoot(load(&(*weight)[i])) : splat(1);
#pragma GCC unroll 24
      for (int k = 0; k < kSystemWidth; k++) terms[n][k] = k < kTerms ? root * pattern.term(grid, k, i) : Floats{};
    }
    for (int i = 0, block = 0; i < blocks; i++) {
      for (int j = 0; j <= i; j++, block++) {
        Floats sum[3][3];
        for (int k = 0; k < 9; k++) sum[k / 3][k % 3] = sums[block][k / 3][k % 3];
        for (int n = 0; n < size; n++) {
          const Floats *left = terms[n] + 3 * i, *right = terms[n] + 3 * j;
          for (int k = 0; k < 9; k++) sum[k / 3][k % 3] += left[k / 3] * right[k % 3];
        }
        for (int k = 0; k < 9; k++) sums[block][k / 3][k % 3] = sum[k / 3][k % 3];
      }
    }
  }
  gram = {};
  for (int i = 0; i < count; i++) {
    for (int j = 0; j <= i; j++) {
      gram.at[i][j] = gram.at[j][i] = total(sums[i / 3 * (i / 3 + 1) / 2 + j / 3][i % 3][j % 3]);
    }
  }
}

}  // namespace fiducial
