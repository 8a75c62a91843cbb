#include "codebook.hpp"

#include <algorithm>
#include <cmath>

namespace fiducial {
namespace {

Word turnClockwise(Word word, int bits) {
  Word turned = 0;
  for (int i = 0; i < bits * bits; i++) turned |= (word >> i & 1) << (i % bits * bits + bits - 1 - i / bits);
  return turned;
}

}  // namespace

Codebook::Codebook(int bits, const Word* codes, int count) : bits_(bits), isolations_(count) {
  for (int id = 0; id < count; id++) {
    words_.push_back(codes[id]);
    for (int turn = 1; turn < 4; turn++) words_.push_back(turnClockwise(words_.back(), bits));
  }
}

bool Codebook::white(int id, int row, int column) const {
  const int depth = std::min({row, column, bits_ + 1 - row, bits_ + 1 - column});
  if (depth <= 0) return depth < 0;
  return word(id) >> ((row - 1) * bits_ + column - 1) & 1;
}

int Codebook::edges(int id) const {
  int count = 0;
  for (int i = 1; i <= bits_; i++) {
    for (int j = 0; j <= bits_; j++) {
      count += (white(id, i, j) != white(id, i, j + 1)) + (white(id, j, i) != white(id, j + 1, i));
    }
  }
  return count;
}

void Codebook::closest(const float* lightness, int errors, size_t room, std::vector<Match>& matches) const {
  Word seen = 0;
  for (int i = 0; i < bits_ * bits_; i++) seen |= Word(lightness[i] > 0) << i;
  matches.clear();
  for (int i = 0; i < int(words_.size()); i++) {
    Word differing = words_[i] ^ seen;
    if (ones(differing) > errors) continue;
    Match match{i / 4, i % 4, 0};
    for (; differing; differing &= differing - 1) match.cost += std::abs(lightness[__builtin_ctzll(differing)]);
    auto cheaper = [](const Match& a, const Match& b) { return a.cost < b.cost; };
    matches.insert(std::upper_bound(matches.begin(), matches.end(), match, cheaper), match);
    if (matches.size() > room) matches.pop_back();
  }
}

int Codebook::isolation(int id) const {
  if (!isolations_[id]) isolations_[id] = separation(id, 0);
  return isolations_[id];
}

int Codebook::separation(int id, Word ignored) const {
  int least = bits_ * bits_;
  for (Word other : words_) {
    if (other != word(id)) least = std::min(least, ones((other ^ word(id)) & ~ignored));
  }
  return least;
}

}  // namespace fiducial
