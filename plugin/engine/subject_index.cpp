#include "plugin/engine/subject_index.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace rasqal_ext::engine {

class SubjectIndex::Builder {
 public:
  Builder(SubjectIndex& index, bool has_objects) : index_(index), has_objects_(has_objects) {}

  /// False if they are out of order. No branch in its loops depends on the data.
  bool add(std::span<const Triple> triples) {
    if (triples.size() >= std::numeric_limits<std::uint32_t>::max() - size_) return false;
    const auto last_subject = static_cast<TermId>(last_ >> 32);
    std::uint64_t last = last_;
    std::uint32_t new_subjects = 0;
    bool is_in_order = true;
    for (const auto& [subject, predicate, object] : triples) {
      const std::uint64_t pair = std::uint64_t{subject} << 32 | object;
      is_in_order &= pair > last;
      new_subjects += subject != last >> 32 ? 1U : 0U;
      last = pair;
    }
    if (!is_in_order) return false;
    add_bits(triples);
    if (subjects_ + new_subjects != size_ + triples.size()) add_starts(triples, last_subject, new_subjects);
    if (has_objects_) {
      index_.objects_.resize(size_ + triples.size());
      std::ranges::transform(triples, index_.objects_.begin() + size_,
                             [](const Triple& each) { return each[2]; });
    }
    last_ = last;
    subjects_ += new_subjects;
    size_ += static_cast<std::uint32_t>(triples.size());
    return true;
  }

  void finish() {
    if (!index_.starts_.empty()) index_.starts_.back() = size_;
    std::uint32_t rank = 0;
    for (Word& word : index_.words_) word.rank = std::exchange(rank, rank + ones_in(word.bits));
  }

 private:
  void add_bits(std::span<const Triple> triples) {
    if (size_ == 0) index_.lowest_ = triples[0][0] / word_bits * word_bits;
    const TermId lowest = index_.lowest_;
    index_.words_.resize((triples.back()[0] - lowest) / word_bits + 1);
    Word* const words = index_.words_.data();
    TermId last_place = (triples[0][0] - lowest) / word_bits;
    std::uint32_t bits = words[last_place].bits;
    for (const Triple& triple : triples) {
      const TermId place = (triple[0] - lowest) / word_bits;
      const std::uint32_t kept = place == std::exchange(last_place, place) ? ~0U : 0U;
      words[place].bits = bits = (bits & kept) | 1U << (triple[0] % word_bits);
    }
  }

  void add_starts(std::span<const Triple> triples, TermId last_subject, std::uint32_t new_subjects) {
    std::vector<std::uint32_t>& starts = index_.starts_;
    const bool is_first = starts.empty();
    starts.resize(std::size_t{subjects_} + new_subjects + 1);
    if (is_first) std::iota(starts.begin(), starts.begin() + subjects_, 0);
    std::uint32_t* next = starts.data() + subjects_;
    std::uint32_t number = size_;
    for (const Triple& triple : triples) {
      *next = number++;
      next += triple[0] != std::exchange(last_subject, triple[0]) ? 1 : 0;
    }
  }

  SubjectIndex& index_;
  bool has_objects_;
  std::uint64_t last_ = 0;
  std::uint32_t subjects_ = 0;
  std::uint32_t size_ = 0;
};

std::unique_ptr<const SubjectIndex> SubjectIndex::of(Graph& graph, const Triple& pattern,
                                                     std::size_t expected, bool has_objects, Budget& budget) {
  constexpr std::size_t piece_size = 1024;
  auto index = std::make_unique<SubjectIndex>();
  if (has_objects) index->objects_.reserve(expected);
  Builder builder(*index, has_objects);
  const bool is_in_order = graph.match(pattern, [&](std::span<const Triple> triples) {
    // In pieces, which each pass finds in the processor's cache.
    for (std::size_t start = 0; start < triples.size(); start += piece_size) {
      budget.tick(piece_size / 8);
      if (!builder.add(triples.subspan(start, std::min(piece_size, triples.size() - start)))) return false;
    }
    return true;
  });
  builder.finish();
  return is_in_order ? std::move(index) : nullptr;
}

}  // namespace rasqal_ext::engine
