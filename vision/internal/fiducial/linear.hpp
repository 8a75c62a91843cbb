// Small symmetric positive-definite systems.
#pragma once

#include "simd.hpp"

namespace fiducial {

constexpr int kSystemWidth = 24;

// System holds a matrix of n rows and columns, with right-hand sides in the columns after it.
struct System {
  alignas(32) float at[kSystemWidth][kSystemWidth];

  // solve replaces the right-hand sides by the solutions, by Gaussian elimination, and spoils the matrix.
  bool solve(int n) {
    float inverse[kSystemWidth];
    for (int k = 0; k < n; k++) {
      if (!(at[k][k] > 0)) return false;
      inverse[k] = 1 / at[k][k];
      // Symmetry spares the part that lies left of the diagonal.
      for (int j = (k + 1) / kLanes * kLanes; j < kSystemWidth; j += kLanes) {
        const Floats pivot = inverse[k] * load(at[k] + j);
        const int end = n < j + kLanes ? n : j + kLanes;
        for (int i = k + 1; i < end; i++) store(at[i] + j, load(at[i] + j) - at[k][i] * pivot);
      }
    }
    for (int j = kSystemWidth - kLanes; j + kLanes > n; j -= kLanes) {
      for (int k = n - 1; k >= 0; k--) {
        const Floats solution = counting() + float(j) >= float(n) ? inverse[k] * load(at[k] + j) : Floats{};
        for (int i = 0; i < k; i++) store(at[i] + j, load(at[i] + j) - at[i][k] * solution);
        store(at[k] + j, solution);
      }
    }
    return true;
  }
};

}  // namespace fiducial
