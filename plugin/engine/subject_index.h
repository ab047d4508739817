#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "datatypes/graph/graph.h"
#include "datatypes/limits/budget.h"

namespace rasqal_ext::engine {

/// The matches of one pattern, by subject: a bit for each id, whose rank leads to its objects. It is made in
/// one pass, since the stores give a predicate's triples in that order. A lookup then reads a few bytes that
/// lie side by side, where the store's index by subject has all other predicates between them.
class SubjectIndex {
 public:
  /// Null if the matches do not come in order. Without `has_objects` it can only count.
  static std::unique_ptr<const SubjectIndex> of(Graph& graph, const Triple& pattern, std::size_t expected,
                                                bool has_objects, Budget& budget);

  struct Run {
    std::uint32_t start = 0;
    std::uint32_t size = 0;
  };
  Run run_of(TermId subject) const {
    const std::size_t place = (subject - lowest_) / word_bits;
    if (place >= words_.size()) return {};
    const auto [bits, rank] = words_[place];
    const std::uint32_t bit = 1U << (subject % word_bits);
    if ((bits & bit) == 0) return {};
    const std::uint32_t number = rank + ones_in(bits & (bit - 1));
    return starts_.empty() ? Run{number, 1} : Run{starts_[number], starts_[number + 1] - starts_[number]};
  }
  /// In ascending order.
  std::span<const TermId> objects(Run run) const { return {objects_.data() + run.start, run.size}; }

 private:
  static constexpr TermId word_bits = 32;
  struct Word {
    std::uint32_t bits = 0;
    std::uint32_t rank = 0;  ///< how many subjects come before
  };

  /// Without a flag that Debian's baseline lacks, std::popcount is a call into libgcc.
  static std::uint32_t ones_in(std::uint32_t bits) {
    bits -= bits >> 1 & 0x55555555U;
    bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U);
    return ((bits + (bits >> 4)) & 0x0f0f0f0fU) * 0x01010101U >> 24;
  }

  class Builder;

  TermId lowest_ = 0;  ///< a multiple of `word_bits`
  std::vector<Word> words_;
  /// Empty if each subject has one object.
  std::vector<std::uint32_t> starts_;
  std::vector<TermId> objects_;
};

}  // namespace rasqal_ext::engine
