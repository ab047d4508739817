#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <cstdint>
#include <utility>
#include <vector>

#include "plugin/languages/shacl/shape.h"

namespace rasqal_ext::languages::shacl {

/// Whether nodes conform to shapes that refer to each other. It keeps its own stack, so the data may be a
/// chain of any length.
///
/// A question is evaluated once to learn which others it needs, and again when those have their answers. One
/// that is met inside itself is taken to hold. If it then fails, those that relied on it are evaluated again.
/// A failure is never taken back, so this ends; without negation it gives the greatest fixed point.
class Recursion {
 public:
  using Evaluate = absl::FunctionRef<bool(TermId node, const Shape& shape)>;

  /// `evaluate` calls `assume` for the shapes of this cycle.
  bool solve(TermId node, const Shape& shape, Evaluate evaluate);
  bool assume(TermId node, const Shape& shape);
  /// Whether the running evaluation has had a guess for an answer, and will be repeated.
  bool is_exploring() const { return stack_.size() > height_; }

 private:
  using Index = std::uint32_t;
  enum class State : std::uint8_t { Waiting, Started, Holds, Fails };

  struct Question {
    const Shape* shape;
    TermId node;
    State state = State::Waiting;
    std::size_t last_reliance = 0;  ///< counts from 1
  };
  struct Reliance {
    Index by;
    std::size_t previous;
  };

  Index question(TermId node, const Shape& shape);
  void reopen_dependents(Index failed);

  absl::flat_hash_map<std::pair<const Shape*, TermId>, Index> indexes_;
  std::vector<Question> questions_;
  std::vector<Reliance> reliances_;
  std::vector<Index> stack_;
  /// The questions before this one have their final answers.
  Index first_open_ = 0;
  /// Of the stack, when the running evaluation began.
  std::size_t height_ = 0;
};

}  // namespace rasqal_ext::languages::shacl
