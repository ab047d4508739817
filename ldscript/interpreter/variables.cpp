#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"

namespace rasqal_ext::ldscript {
namespace {

class NamedNode : public Node {
 public:
  NamedNode(Place place, std::string name) : Node(place), name_(std::move(name)) {}

 protected:
  Value copy(Frame& frame, const Value& value) const { return value.is_bound() ? value : unbound(frame); }

 private:
  [[gnu::cold, gnu::noinline]] Value unbound(Frame& frame) const {
    if (frame.machine.traces_errors()) {
      frame.machine.trace(name_.starts_with('#') ? "an aggregate has no value" : "?" + name_ + " is unbound",
                          place());
    }
    return Value::error("a variable is unbound");
  }

  std::string name_;
};

class FrameVariable final : public NamedNode {
 public:
  FrameVariable(Place place, const std::string& name, Location location)
      : NamedNode(place, name), location_(location) {}
  Value evaluate(Frame& frame) const override {
    return copy(frame, (location_.in_row ? frame.row : frame.slots)[location_.index]);
  }
  Value probe(Frame& frame) const override { return location_.read(frame); }
  std::optional<Location> location() const override { return location_; }

 private:
  Location location_;
};

class GlobalVariable final : public NamedNode {
 public:
  GlobalVariable(Place place, const std::string& name, std::size_t index)
      : NamedNode(place, name), index_(index) {}
  Value evaluate(Frame& frame) const override { return copy(frame, frame.machine.global(index_)); }
  Value probe(Frame& frame) const override { return frame.machine.global(index_); }

 private:
  std::size_t index_;
};

/// `set`, of a slot or else of a global.
class Assignment final : public Node {
 public:
  Assignment(Place place, bool is_local, std::size_t index, const Node* value)
      : Node(place), is_local_(is_local), index_(index), value_(value) {}

  Value evaluate(Frame& frame) const override {
    Value value = value_->evaluate(frame);
    if (value.is_bound()) (is_local_ ? frame.slots[index_] : frame.machine.global(index_)) = value;
    return value;
  }

 private:
  bool is_local_;
  std::size_t index_;
  const Node* value_;
};

}  // namespace

Compiler::Scope::~Scope() {
  for (; compiler_.declared_.size() > size_; compiler_.declared_.pop_back()) {
    const auto shadows = compiler_.locals_.find(compiler_.declared_.back());
    if (shadows != compiler_.locals_.end() && !shadows->second.empty()) shadows->second.pop_back();
  }
}

std::size_t Compiler::declare(const std::string& name, bool dynamic) {
  const std::size_t slot = declared_.size();
  declared_.push_back(name);
  locals_[name].push_back({slot, dynamic});
  code_.slot_count = std::max(code_.slot_count, declared_.size());
  return slot;
}

SlotPattern Compiler::declare(const syntax::Pattern& pattern, bool dynamic) {
  current_budget().check_stack();
  SlotPattern slots;
  slots.name = pattern.variable;
  if (pattern.is_variable()) slots.slot = declare(pattern.variable, dynamic);
  for (const syntax::Pattern& part : pattern.first) slots.first.push_back(declare(part, dynamic));
  if (!pattern.rest.empty()) slots.rest = declare(pattern.rest, dynamic);
  for (const syntax::Pattern& part : pattern.last) slots.last.push_back(declare(part, dynamic));
  return slots;
}

const Compiler::Local* Compiler::find_local(const std::string& name) const {
  const auto shadows = locals_.find(name);
  return shadows == locals_.end() || shadows->second.empty() ? nullptr : &shadows->second.back();
}

std::size_t Compiler::global_index(const std::string& name, Place place) {
  code_.pure = false;
  for (const Compiler* outer = this; outer != nullptr; outer = outer->enclosing_) {
    const Local* local = outer->find_local(name);
    if (local == nullptr) continue;
    if (!local->dynamic) {
      module_.warn(
          "an anonymous function cannot see ?" + name +
              ", a local variable of the code around it; declare it with letdyn, or pass it as an argument",
          place);
    }
    break;
  }
  return module_.library().global_index(name);
}

const Node* Compiler::compile(const syntax::Variable& variable, Place place) {
  const std::string& name = variable.name;
  const Local* local = find_local(name);
  if (local != nullptr && !local->dynamic) {
    return module_.make<FrameVariable>(place, name, Location{.index = local->slot});
  }
  if (local != nullptr || !reads_row_)
    return module_.make<GlobalVariable>(place, name, global_index(name, place));
  const auto [column, is_new] = row_indexes_.try_emplace(name, row_indexes_.size());
  if (is_new) code_.row_variables.push_back(name);
  return module_.make<FrameVariable>(place, name, Location{.index = column->second, .in_row = true});
}

const Node* Compiler::compile(const syntax::Set& assignment, Place place) {
  const Node* value = compile(*assignment.value);
  ++assignments_;
  const Local* local = find_local(assignment.variable);
  if (local != nullptr && !local->dynamic) return module_.make<Assignment>(place, true, local->slot, value);
  return module_.make<Assignment>(place, false, global_index(assignment.variable, place), value);
}

}  // namespace rasqal_ext::ldscript
