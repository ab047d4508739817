#include "plugin/algebra/mentions.h"

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::algebra {
namespace {

/// Adds what a form mentions beside the variables of its solutions.
struct Collector {
  Mentions& mentions;
  Mentioned& all;

  void add(const Pattern* part) const {
    if (part == nullptr) return;
    const Mentioned& inner = mentions.of(*part);
    all.slots |= inner.slots;
    all.has_parameters |= inner.has_parameters;
    all.has_service |= inner.has_service;
  }
  void add(const Call& call) const { all.slots |= SlotSet(call.arguments); }
  void add(const Operand& operand) const {
    if (operand.is_variable()) all.slots.add(operand.slot);
  }
  void add(const Group::Aggregate& aggregate) const {
    if (aggregate.distinct || !aggregate.counts_rows) add(aggregate.argument);
  }
  void add(const Order::Key& key) const { add(key.value); }
  template <class Item>
  void add(const std::vector<Item>& items) const {
    for (const Item& item : items) add(item);
  }
  template <class... Parts>
  void add_all(const Parts&... parts) const {
    (add(parts), ...);
  }

  void operator()(const Match&) const {}
  void operator()(const Rows&) const {}
  void operator()(const Parameters&) const { all.has_parameters = true; }
  void operator()(const Remote& form) const {
    add(form.endpoint);
    all.has_service = true;
  }
  void operator()(const TableCall& form) const { add_all(form.input, form.arguments); }
  void operator()(const Join& form) const { add(form.parts); }
  void operator()(const Union& form) const { add(form.branches); }
  void operator()(const LeftJoin& form) const { add_all(form.left, form.right, form.conditions); }
  void operator()(const Minus& form) const { add_all(form.left, form.right); }
  void operator()(const Filter& form) const { add_all(form.input, form.conditions); }
  void operator()(const Extend& form) const { add_all(form.input, form.value); }
  void operator()(const InGraph& form) const { add(form.input); }
  void operator()(const Group& form) const { add_all(form.input, form.aggregates); }
  void operator()(const Order& form) const { add_all(form.input, form.keys); }
  void operator()(const Project& form) const { add(form.input); }
  void operator()(const Distinct& form) const { add(form.input); }
  void operator()(const Slice& form) const { add(form.input); }
};

}  // namespace

const Mentioned& Mentions::of(const Pattern& pattern) {
  if (const auto found = known_.find(&pattern); found != known_.end()) return found->second;
  current_budget().check_stack();
  Mentioned all{pattern.possible};
  std::visit(Collector{*this, all}, pattern.form);
  return known_.emplace(&pattern, std::move(all)).first->second;
}

}  // namespace rasqal_ext::algebra
