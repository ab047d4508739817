#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/interpreter/operand.h"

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
  FrameVariable(Place place, const std::string& name, std::size_t slot)
      : NamedNode(place, name), slot_(slot) {}
  Value evaluate(Frame& frame) const override { return copy(frame, frame.slots[slot_]); }
  Value probe(Frame& frame) const override { return frame.slots[slot_]; }
  std::optional<Location> location() const override { return Location(slot_); }

 private:
  std::size_t slot_;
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
template <bool IsLocal>
class Assignment final : public Node {
 public:
  Assignment(Place place, std::size_t index, const Node* value) : Node(place), index_(index), value_(value) {}

  Value evaluate(Frame& frame) const override {
    Value value = value_.get(frame);
    if (value.is_bound()) target(frame) = value;
    return value;
  }

  const char* perform(Frame& frame) const override {
    Value value = value_.get(frame);
    if (!value.is_bound()) return value.error_cause();
    target(frame).swap(value);
    return nullptr;
  }

 private:
  Value& target(Frame& frame) const { return IsLocal ? frame.slots[index_] : frame.machine.global(index_); }

  std::size_t index_;
  Operand value_;
};

}  // namespace

Compiler::Scope::~Scope() {
  for (; compiler_.declared_.size() > size_; compiler_.declared_.pop_back()) {
    const auto shadows = compiler_.locals_.find(compiler_.declared_.back());
    if (shadows != compiler_.locals_.end() && !shadows->second.empty()) shadows->second.pop_back();
  }
}

std::size_t Compiler::declare(const std::string& name, bool dynamic) {
  // A query's variables get their slots as they are met, so beside them no slot is used twice.
  const std::size_t slot = reads_row_ ? code_.slot_count : declared_.size();
  declared_.push_back(name);
  locals_[name].push_back({slot, dynamic});
  code_.slot_count = std::max(code_.slot_count, slot + 1);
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
  if (local != nullptr && !local->dynamic) return module_.make<FrameVariable>(place, name, local->slot);
  if (local != nullptr || !reads_row_)
    return module_.make<GlobalVariable>(place, name, global_index(name, place));
  const auto [column, is_new] = row_slots_.try_emplace(name, code_.slot_count);
  if (is_new) {
    code_.row_variables.push_back(name);
    code_.row_slots.push_back(code_.slot_count++);
  }
  return module_.make<FrameVariable>(place, name, column->second);
}

const Node* Compiler::compile(const syntax::Set& assignment, Place place) {
  const Node* value = compile(*assignment.value);
  ++assignments_;
  const Local* local = find_local(assignment.variable);
  if (local != nullptr && !local->dynamic) return make_assignment(local->slot, value, place);
  return module_.make<Assignment<false>>(place, global_index(assignment.variable, place), value);
}

const Node* Compiler::make_assignment(std::size_t slot, const Node* value, Place place) {
  return module_.make<Assignment<true>>(place, slot, value);
}

}  // namespace rasqal_ext::ldscript
