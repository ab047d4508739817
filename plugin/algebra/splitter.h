#pragma once

#include <absl/container/flat_hash_set.h>

#include <deque>

#include "plugin/algebra/logical_plan.h"

namespace rasqal_ext::algebra {

/// Rearranges a pattern for data behind an endpoint, so that the parts that are standard SPARQL are as large
/// as they can be, and lie under what must run here.
class Splitter {
 public:
  /// It adds the patterns that it makes to `patterns`.
  Splitter(std::deque<Pattern>& patterns, bool sends_only_joins)
      : patterns_(patterns), sends_only_joins_(sends_only_joins) {}

  /// A pattern with the same solutions.
  const Pattern& split(const Pattern& root);
  /// Of the patterns in a result of `split`: whether an endpoint could solve it, as far as a plan can tell.
  bool is_sendable(const Pattern& pattern) const { return sendable_.contains(&pattern); }
  bool can_send(const Call& condition) const;
  /// The input, filtered by conditions that it `can_send`.
  const Pattern& filtered(const Pattern& input, std::vector<Call> conditions);

 private:
  struct Lifted;

  void keep_final_operators(const Pattern& root);
  Lifted lift(const Pattern& pattern);
  Lifted lift(const TableCall& call, const Pattern& pattern);
  Lifted lift(const Join& join, const Pattern& pattern);
  Lifted lift(const Union& alternatives, const Pattern& pattern);
  Lifted lift(const LeftJoin& join, const Pattern& pattern);
  Lifted lift(const Minus& minus, const Pattern& pattern);
  Lifted lift(const Filter& filter, const Pattern& pattern);
  Lifted lift(const Extend& extend, const Pattern& pattern);
  Lifted lift(const Order& order, const Pattern& pattern);
  Lifted lift(const Project& project, const Pattern& pattern);
  Lifted lift(const Slice& slice, const Pattern& pattern);
  template <class Form>
  Lifted lift(const Form& form, const Pattern& pattern);

  const Pattern& settled(const Lifted& lifted);
  void settle(Lifted& lifted);
  const Pattern& bound(const Pattern& input, const Extend& extend, bool is_sent);
  const Pattern& joined(const std::vector<const Pattern*>& parts);
  std::vector<const Pattern*> with_sendable_parts_joined(const std::vector<const Pattern*>& parts);
  const Pattern& add(Pattern pattern, bool is_sendable);

  std::deque<Pattern>& patterns_;
  bool sends_only_joins_;
  absl::flat_hash_set<const Pattern*> sendable_;
  absl::flat_hash_set<const Extend*> kept_here_;
};

}  // namespace rasqal_ext::algebra
