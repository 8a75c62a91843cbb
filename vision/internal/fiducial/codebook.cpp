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

Codebook::Codebook(int bits, int border, const Word* codes, int count)
    : bits_(bits), border_(border), isolations_(count) {
  for (int id = 0; id < count; id++) {
    words_.push_back(codes[id]);
    for (int turn = 1; turn < 4; turn++) words_.push_back(turnClockwise(words_.back(), bits));
  }
}

int Codebook::edges(int id) const {
  const unsigned inside = ((1 << (cells() - 1)) - 1) << 1;
  int count = 0;
  for (int i = 1; i < cells(); i++) {
    const unsigned row = whites(id, i);
    count += ones(row ^ whites(id, i - 1)) + ones((row ^ row >> 1) & inside);
  }
  return count;
}

void Codebook::closest(const float* lightness, int errors, size_t room, std::vector<Match>& matches) const {
  Word seen = 0;
  for (int i = 0; i < bits_ * bits_; i++) seen |= Word(lightness[i] > 0) << i;
  matches.clear();
  const Word* words = words_.data();
  for (int i = 0, count = int(words_.size()); i < count; i++) {
    Word differing = words[i] ^ seen;
    if (__builtin_expect(ones(differing) > errors, 1)) continue;
    Match match{i / 4, i % 4, 0};
    for (; differing; differing &= differing - 1) match.cost += std::abs(lightness[__builtin_ctzll(differing)]);
    if (matches.size() == room && match.cost >= matches.back().cost) continue;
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
