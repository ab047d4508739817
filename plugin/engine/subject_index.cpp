#include "plugin/engine/subject_index.h"

#include <limits>
#include <numeric>

namespace rasqal_ext::engine {

class SubjectIndex::Builder {
 public:
  Builder(SubjectIndex& index, bool has_objects) : index_(index), has_objects_(has_objects) {}

  /// False if they are out of order.
  bool add(std::span<const Triple> triples) {
    if (triples.size() >= std::numeric_limits<std::uint32_t>::max() - size_) return false;
    if (size_ == 0 && !triples.empty()) index_.lowest_ = triples[0][0] / word_bits * word_bits;
    for (const auto& [subject, predicate, object] : triples) {
      const std::uint64_t pair = std::uint64_t{subject} << 32 | object;
      if (pair <= last_) return false;
      if (subject != last_ >> 32) {
        add_subject(subject);
      } else if (index_.starts_.empty()) {
        index_.starts_.resize(subjects_);
        std::iota(index_.starts_.begin(), index_.starts_.end(), 0);
      }
      if (has_objects_) index_.objects_.push_back(object);
      last_ = pair;
      ++size_;
    }
    return true;
  }

  void finish() {
    if (!index_.starts_.empty()) index_.starts_.push_back(size_);
  }

 private:
  void add_subject(TermId subject) {
    const std::size_t place = (subject - index_.lowest_) / word_bits;
    while (index_.words_.size() <= place) index_.words_.push_back({0, subjects_});
    index_.words_[place].bits |= 1U << (subject % word_bits);
    if (!index_.starts_.empty()) index_.starts_.push_back(size_);
    ++subjects_;
  }

  SubjectIndex& index_;
  bool has_objects_;
  std::uint64_t last_ = 0;
  std::uint32_t subjects_ = 0;
  std::uint32_t size_ = 0;
};

std::unique_ptr<const SubjectIndex> SubjectIndex::of(Graph& graph, const Triple& pattern,
                                                     std::size_t expected, bool has_objects, Budget& budget) {
  auto index = std::make_unique<SubjectIndex>();
  if (has_objects) index->objects_.reserve(expected);
  Builder builder(*index, has_objects);
  const bool is_in_order = graph.match(pattern, [&](std::span<const Triple> triples) {
    budget.tick(std::ssize(triples) / 8);
    return builder.add(triples);
  });
  builder.finish();
  return is_in_order ? std::move(index) : nullptr;
}

}  // namespace rasqal_ext::engine
