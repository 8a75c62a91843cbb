#include "pattern.hpp"

#include "simd.hpp"

namespace fiducial {
namespace {

constexpr float kMarginCells = 0.6f;

struct Edge {
  Float4 value, slope, spread;
};

// blurredEdge is a step under the triweight kernel: nearly a Gaussian, but a polynomial of finite reach.
Edge blurredEdge(Float4 distance, float deviation) {
  const float scale = 1 / (3 * deviation);
  const Float4 t = within(distance * scale, -1, 1), t2 = t * t;
  const Float4 kernel = 35.f / 32 * (1 - t2) * (1 - t2) * (1 - t2);
  return {0.5f + 35.f / 32 * t * (1 + t2 * (-1 + t2 * (0.6f - t2 * (1.f / 7)))), kernel * scale, -t * kernel};
}

}  // namespace

Grid::Grid(int cells) : cells(cells), side(4 * cells), count(side * side), cell(2.f / cells) {
  const float extent = 1 + kMarginCells * cell;
  spacing = 2 * extent / side;
  for (int i = 0; i < side; i++) at[i] = (i + 0.5f) * spacing - extent;
}

void Profile::draw(const Grid& grid, float blurCells, float shiftCells) {
  const float deviation = blurCells * grid.cell;
  for (int x = 0; x < grid.side; x += 4) {
    const Float4 at = load(grid.at + x) - shiftCells * grid.cell;
    Edge before = blurredEdge(at + 1, deviation);
    for (int i = 0; i < grid.cells; i++) {
      const Edge after = blurredEdge(at + 1 - (i + 1) * grid.cell, deviation);
      store(value[i] + x, before.value - after.value);
      store(slope[i] + x, before.slope - after.slope);
      store(spread[i] + x, before.spread - after.spread);
      before = after;
    }
    const float rim = 1 + grid.cell;
    store(sheet + x, blurredEdge(at + rim, deviation).value - blurredEdge(at - rim, deviation).value);
  }
}

// expose adds the share of the exposure at one moment, from −0.5 to 0.5, to the terms that the others follow from.
void Pattern::expose(const Grid& grid, const Codebook& book, int id, const Blur& blur, float moment, float share) {
  u.draw(grid, blur.deviation.x, moment * blur.streak.x);
  v.draw(grid, blur.deviation.y, moment * blur.streak.y);
  Profile rows{};  // each row of cells, blurred along u alone, as a change from white
  for (int i = 0; i < grid.cells; i++) {
    for (int j = 0; j < grid.cells; j++) {
      if (book.white(id, i, j)) continue;
      addScaled(rows.value[i], u.value[j], -1, grid.side);
      addScaled(rows.slope[i], u.slope[j], -1, grid.side);
      addScaled(rows.spread[i], u.spread[j], -1, grid.side);
    }
  }
  const float smear = blur.deviation.x * blur.deviation.y * grid.cell * grid.cell;
  const bool streaked = blur.streaked();
  for (int y = 0; y < grid.side; y++) {
    int first = 0, last = grid.cells - 1;
    while (first < last && v.value[first][y] < 1e-5f) first++;
    while (first < last && v.value[last][y] < 1e-5f) last--;
    for (int x = 0; x < grid.side; x += 4) {
      Float4 light = splat(1), du = {}, dv = {}, duv = {}, spreadU = {}, spreadV = {};
      for (int i = first; i <= last; i++) {
        const Float4 value = load(rows.value[i] + x), slope = load(rows.slope[i] + x);
        light += v.value[i][y] * value;
        du -= v.value[i][y] * slope;  // a marker that has moved by δ looks like light − δ·∇light
        dv -= v.slope[i][y] * value;
        duv += v.slope[i][y] * slope;
        spreadU += v.value[i][y] * load(rows.spread[i] + x);
        spreadV += v.spread[i][y] * value;
      }
      auto add = [&](Term term, Float4 value) {
        float* to = &terms[term][y * grid.side + x];
        store(to, load(to) + share * value);
      };
      add(kContrast, light);
      add(kSurround, 1 - load(u.sheet + x) * v.sheet[y]);
      add(kShiftU, du);
      add(kShiftV, dv);
      add(kSmear, streaked ? spreadU + spreadV : smear * duv);
      add(kBlurU, streaked ? moment * grid.cell * du : spreadU);
      add(kBlurV, streaked ? moment * grid.cell * dv : spreadV);
    }
  }
}

void Pattern::draw(const Grid& grid, const Codebook& book, int id, const Blur& blur) {
  for (Term term : {kContrast, kSurround, kShiftU, kShiftV, kSmear, kBlurU, kBlurV}) {
    std::fill_n(terms[term].begin(), grid.count, 0.f);
  }
  const int moments = blur.streaked() ? std::clamp(int(length(blur.streak) / (2 * blur.deviation.x)) + 2, 3, 9) : 1;
  for (int k = 0; k < moments; k++) expose(grid, book, id, blur, (k + 0.5f) / moments - 0.5f, 1.f / moments);
  if (blur.streaked()) u.draw(grid, blur.overall().x), v.draw(grid, blur.overall().y);

  for (int y = 0; y < grid.side; y++) {
    for (int x = 0; x < grid.side; x += 4) {
      const int i = y * grid.side + x;
      auto put = [&](Term term, Float4 value) { store(&terms[term][i], value); };
      const Float4 light = load(&terms[kContrast][i]), du = load(&terms[kShiftU][i]), dv = load(&terms[kShiftV][i]);
      const Float4 atU = load(grid.at + x), atV = splat(grid.at[y]), bowU = 1 - atU * atU, bowV = 1 - atV * atV;
      put(kBlack, splat(1));
      put(kSlopeU, light * atU);
      put(kSlopeV, light * atV);
      put(kBloom, light * (1 - light));
      put(kStretchU, du * atU);
      put(kStretchV, dv * atV);
      put(kShearU, du * atV);
      put(kShearV, dv * atU);
      put(kTiltU, du * atU * atV - dv * bowV);
      put(kTiltV, dv * atU * atV - du * bowU);
      put(kBendUU, du * bowU);
      put(kBendUV, du * bowV);
      put(kBendVU, dv * bowU);
      put(kBendVV, dv * bowV);
    }
  }
}

}  // namespace fiducial
