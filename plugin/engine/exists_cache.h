#pragma once

#include <absl/functional/function_ref.h>

#include <vector>

#include "plugin/engine/data_version.h"
#include "plugin/engine/recurrence.h"
#include "plugin/engine/row_set.h"

namespace rasqal_ext::engine {

/// Remembers the answers of an EXISTS by its arguments, until they turn out not to recur.
class ExistsCache {
 public:
  bool answer(Execution& execution, RowSet::Row arguments, absl::FunctionRef<bool()> compute) {
    const Dictionary& terms = execution.terms();
    const auto may_change = [&](TermId term) { return !terms.is_stored(term) && terms[term].is_container(); };
    if (!pays() || std::ranges::any_of(arguments, may_change)) return compute();
    drop_if_stale(execution, arguments.size());
    if (const std::optional<std::uint32_t> known = questions_->find(arguments)) {
      recurrence_.hit();
      return answers_[*known];
    }
    recurrence_.miss();
    const bool found = compute();
    // The same EXISTS may have run inside itself, on another graph.
    drop_if_stale(execution, arguments.size());
    if (questions_->insert(arguments).second) answers_.push_back(found);
    return found;
  }
  bool pays() const { return recurrence_.pays(); }

 private:
  void drop_if_stale(const Execution& execution, std::size_t width) {
    if (!version_.advance(execution)) return;
    questions_.emplace(width);
    answers_.clear();
  }

  std::optional<RowSet> questions_;
  std::vector<bool> answers_;
  DataVersion version_;
  Recurrence recurrence_;
};

}  // namespace rasqal_ext::engine
