// The sums over a pattern's terms that make the normal equations.
#pragma once

#include <unordered_map>

#include "linear.hpp"
#include "pattern.hpp"

namespace fiducial {

// project sums a field under each of the first count terms.
void project(const Grid& grid, const Pattern& pattern, const Field& field, int count, float* moments);

// subtract takes the given amounts of all terms from a field.
void subtract(const Grid& grid, const Pattern& pattern, const float* amounts, const Field& from, Field& left);

// Grams forms the matrix of the products of the terms. That is the dearest part of a fit, and unless the samples
// are weighted it depends on the look alone, so it is remembered. What is remembered never changes a result.
class Grams {
 public:
  // Each result is valid until the next call.
  const System& weighted(const Grid& grid, const Pattern& pattern, int count, const Field& weight);
  const System& plain(const Grid& grid, const Pattern& pattern, const Look& look);

 private:
  void form(const Grid& grid, const Pattern& pattern, int count, const Field* weight, System& gram);

  std::unordered_map<uint64_t, System> remembered_;
  System last_{};
};

}  // namespace fiducial
