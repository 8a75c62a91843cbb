// Small symmetric positive-definite systems.
#pragma once

#include <cmath>

namespace fiducial {

// factorise replaces the lower triangle of a's first n rows by its Cholesky factor, with the diagonal inverted.
template <int Size>
bool factorise(double (&a)[Size][Size], int n) {
  for (int i = 0; i < n; i++) {
    for (int j = 0; j <= i; j++) {
      double sum = a[i][j];
      for (int k = 0; k < j; k++) sum -= a[i][k] * a[j][k];
      if (j == i && !(sum > 0)) return false;
      a[i][j] = j < i ? sum * a[j][j] : 1 / std::sqrt(sum);
    }
  }
  return true;
}

// substitute solves for the right-hand side x in place.
template <int Size>
void substitute(const double (&factor)[Size][Size], int n, double* x) {
  for (int i = 0; i < n; i++) {
    for (int k = 0; k < i; k++) x[i] -= factor[i][k] * x[k];
    x[i] *= factor[i][i];
  }
  for (int i = n - 1; i >= 0; i--) {
    for (int k = i + 1; k < n; k++) x[i] -= factor[k][i] * x[k];
    x[i] *= factor[i][i];
  }
}

}  // namespace fiducial
