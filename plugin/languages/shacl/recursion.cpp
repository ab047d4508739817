#include "plugin/languages/shacl/recursion.h"

namespace rasqal_ext::languages::shacl {

Recursion::Index Recursion::question(TermId node, const Shape& shape) {
  const auto [entry, is_new] = indexes_.try_emplace({&shape, node}, static_cast<Index>(questions_.size()));
  if (is_new) questions_.push_back({&shape, node});
  return entry->second;
}

bool Recursion::solve(TermId node, const Shape& shape, Evaluate evaluate) {
  first_open_ = static_cast<Index>(questions_.size());
  const Index asked = question(node, shape);
  for (stack_.assign(1, asked); !stack_.empty();) {
    const Index current = stack_.back();
    if (questions_[current].state >= State::Holds) {
      stack_.pop_back();
      continue;
    }
    questions_[current].state = State::Started;
    height_ = stack_.size();
    const bool holds = evaluate(questions_[current].node, *questions_[current].shape);
    if (is_exploring()) continue;
    questions_[current].state = holds ? State::Holds : State::Fails;
    if (!holds) reopen_dependents(current);
  }
  reliances_.clear();
  return questions_[asked].state == State::Holds;
}

bool Recursion::assume(TermId node, const Shape& shape) {
  const Index index = question(node, shape);
  Question& needed = questions_[index];
  if (needed.state == State::Waiting) {
    stack_.push_back(index);
  } else if (needed.state != State::Fails && index >= first_open_ && !is_exploring()) {
    reliances_.push_back({stack_[height_ - 1], needed.last_reliance});
    needed.last_reliance = reliances_.size();
  }
  return needed.state != State::Fails;
}

void Recursion::reopen_dependents(Index failed) {
  for (std::size_t next = questions_[failed].last_reliance; next != 0; next = reliances_[next - 1].previous) {
    const Index dependent = reliances_[next - 1].by;
    if (questions_[dependent].state != State::Holds) continue;
    questions_[dependent].state = State::Waiting;
    stack_.push_back(dependent);
  }
}

}  // namespace rasqal_ext::languages::shacl
