// A dictionary's codes, in each of their four turns.
#pragma once

#include <stddef.h>

#include <cstdint>
#include <vector>

namespace fiducial {

// kMaxBits is the most inner cells along a marker's side, and kMaxCells the most with its border.
constexpr int kMaxBits = 7, kMaxCells = kMaxBits + 4;

// Word holds a marker's inner cells row by row from the lowest bit, white as 1.
using Word = uint64_t;

// ones counts set bits, without a call where the processor's baseline has no instruction for it.
inline int ones(Word w) {
#if defined(FIDUCIAL_WIDE) || defined(__aarch64__)
  return __builtin_popcountll(w);
#else
  w -= w >> 1 & 0x5555555555555555;
  w = (w & 0x3333333333333333) + (w >> 2 & 0x3333333333333333);
  return ((w + (w >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
#endif
}

// Match is a reading of a quad: the marker's own top left is the quad's corner number turn.
struct Match {
  int id, turn;
  float cost;
};

class Codebook {
 public:
  Codebook(int bits, int border, const Word* codes, int count);

  int bits() const { return bits_; }
  int border() const { return border_; }
  int cells() const { return bits_ + 2 * border_; }
  int count() const { return int(words_.size() / 4); }
  Word word(int id) const { return words_[4 * id]; }

  // white tells a cell's colour; row and column count from the border, and the margin beyond it is white.
  bool white(int id, int row, int column) const { return whites(id, row) >> (column + 1) & 1; }

  // whites holds a row's colours from its second lowest bit, between the margins'.
  unsigned whites(int id, int row) const {
    if (row < 0 || row >= cells()) return ~0u;
    const unsigned margins = ~0u << (cells() + 1) | 1;
    if (row < border_ || row >= border_ + bits_) return margins;
    return margins | unsigned(word(id) >> (row - border_) * bits_ & ((1 << bits_) - 1)) << (border_ + 1);
  }

  // edges counts the cell sides between black and white inside the border.
  int edges(int id) const;

  // closest lists up to room matches that differ from the signs of lightness in at most errors cells,
  // cheapest first. A match costs the sum of |lightness| over those cells.
  void closest(const float* lightness, int errors, size_t room, std::vector<Match>& matches) const;

  // distance counts the cells in which a match differs from marker id.
  int distance(int id, const Match& match) const { return ones(word(id) ^ words_[4 * match.id + match.turn]); }

  // isolation is the separation with nothing ignored.
  int isolation(int id) const;

  // separation is the fewest cells outside ignored in which any other marker or turn differs from id.
  int separation(int id, Word ignored) const;

 private:
  int bits_, border_;
  std::vector<Word> words_;
  mutable std::vector<uint8_t> isolations_;  // zero until asked for
};

}  // namespace fiducial
