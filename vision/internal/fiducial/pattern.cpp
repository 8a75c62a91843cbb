#include "pattern.hpp"

namespace fiducial {
namespace {

constexpr float kMarginCells = 0.6f;

struct Edge {
  Floats value, slope, spread;
};

// blurredEdge is a step under the triweight kernel: nearly a Gaussian, but a polynomial of finite reach.
// Scale is the inverse of that reach, which is three deviations.
inline Edge blurredEdge(Floats distance, float scale) {
  const Floats t = within(distance * scale, -1, 1), t2 = t * t;
  const Floats kernel = 35.f / 32 * (1 - t2) * (1 - t2) * (1 - t2);
  return {0.5f + 35.f / 32 * t * (1 + t2 * (-1 + t2 * (0.6f - t2 * (1.f / 7)))), kernel * scale, -t * kernel};
}

}  // namespace

Grid::Grid(int cells) : cells(cells), side(4 * cells), count(side * side), cell(2.f / cells) {
  const float extent = 1 + kMarginCells * cell;
  spacing = 2 * extent / side;
  for (int i = 0; i < kMaxSide; i++) at[i] = i < side ? (i + 0.5f) * spacing - extent : 1000;
  for (int i = 0; i < count; i++) u[i] = at[i % side], v[i] = at[i / side];
}

void Profile::draw(const Grid& grid, float blurCells, float shiftCells, float marginCells) {
  const float cell = grid.cell, scale = 1 / (3 * blurCells * cell), edge = 1 + marginCells * cell;
  for (int x = 0; x < grid.side; x += kLanes) {
    const Floats at = load(grid.at + x) - shiftCells * cell;
    Edge before = blurredEdge(at + 1, scale);
    for (int i = 0, cells = grid.cells; i < cells; i++) {
      const Edge after = blurredEdge(at + (1 - (i + 1) * cell), scale);
      store(value[i] + x, before.value - after.value);
      store(slope[i] + x, before.slope - after.slope);
      store(spread[i] + x, before.spread - after.spread);
      before = after;
    }
    const Edge left = blurredEdge(at + edge, scale), right = blurredEdge(at - edge, scale);
    store(sheet + x, left.value - right.value);
    store(rim + x, cell * (left.slope + right.slope));
  }
}

// expose draws the pattern. Of a streak, it adds the share of the exposure at one moment, from −0.5 to 0.5.
template <bool Streaked>
void Pattern::expose(const Grid& grid, const Codebook& book, const Look& look, float moment, float share) {
  const Blur& blur = look.blur;
  const int cells = grid.cells, side = grid.side;
  u.draw(grid, blur.deviation.x, moment * blur.streak.x, look.margin);
  v.draw(grid, blur.deviation.y, moment * blur.streak.y, look.margin);
  Profile rows;  // each row of cells, blurred along u alone, as a change from white
  for (int i = 0; i < cells; i++) {
    const unsigned blacks = ~book.whites(look.id, i) >> 1;
    for (int x = 0; x < side; x += kLanes) {
      Floats value = {}, slope = {}, spread = {};
      for (int j = 0; j < cells; j++) {
        const float black = blacks >> j & 1;
        value -= black * load(u.value[j] + x), slope -= black * load(u.slope[j] + x);
        spread -= black * load(u.spread[j] + x);
      }
      store(rows.value[i] + x, value), store(rows.slope[i] + x, slope), store(rows.spread[i] + x, spread);
    }
  }
  const float twist = blur.deviation.x * blur.deviation.y * grid.cell * grid.cell, travel = moment * grid.cell;
  const float reach = 3 * blur.deviation.y;
  const bool thin = look.thin();
  for (int y = 0; y < side; y++) {
    const float middle = (grid.at[y] + 1) / grid.cell - moment * blur.streak.y;
    const int first = std::max(int(middle - reach), 0), last = std::min(int(middle + reach), cells - 1);
    for (int x = 0; x < side; x += kLanes) {
      Floats white = splat(1), du = {}, dv = {}, duv = {}, spreadU = {}, spreadV = {};
      for (int i = first; i <= last; i++) {
        const Floats value = load(rows.value[i] + x), slope = load(rows.slope[i] + x);
        white += v.value[i][y] * value;
        du -= v.value[i][y] * slope;  // a marker that has moved by δ looks like light − δ·∇light
        dv -= v.slope[i][y] * value;
        duv += v.slope[i][y] * slope;
        spreadU += v.value[i][y] * load(rows.spread[i] + x);
        spreadV += v.spread[i][y] * value;
      }
      const Floats shares = counting() < float(side - x) ? splat(share) : Floats{}, sheet = load(u.sheet + x);
      auto put = [&](Field& field, const Floats& value) {
        float* to = &field[y * side + x];
        store(to, Streaked ? load(to) + shares * value : value);
      };
      put(light, white);
      put(surround, 1 - sheet * v.sheet[y]);
      put(shiftU, du);
      put(shiftV, dv);
      put(smear, Streaked ? spreadU + spreadV : twist * duv);
      put(blurU, Streaked ? travel * du : spreadU);
      put(blurV, Streaked ? travel * dv : spreadV);
      if (thin) put(widening, load(u.rim + x) * v.sheet[y] + sheet * v.rim[y]);
    }
  }
}

void Pattern::draw(const Grid& grid, const Codebook& book, const Look& look) {
  const Blur& blur = look.blur;
  if (!blur.streaked()) return expose<false>(grid, book, look, 0, 1);
  for (Field* field : {&light, &surround, &shiftU, &shiftV, &smear, &blurU, &blurV, &widening}) {
    std::fill_n(field->begin(), grid.count, 0.f);
  }
  const int moments = std::clamp(int(length(blur.streak) / (2 * blur.deviation.x)) + 2, 3, 9);
  for (int k = 0; k < moments; k++) expose<true>(grid, book, look, (k + 0.5f) / moments - 0.5f, 1.f / moments);
  u.draw(grid, blur.overall().x, 0, look.margin), v.draw(grid, blur.overall().y, 0, look.margin);
}

}  // namespace fiducial
