#include "ldscript/interpreter/compiler.h"
#include "ldscript/interpreter/machine.h"

namespace rasqal_ext::ldscript {
namespace {

/// It has to pass through queries and through all that traps errors, which an error value would not. The
/// value stays with the Machine, since one that nothing catches outlives the run.
class Thrown final : public Failure {
 public:
  using Failure::Failure;
};

class Throw final : public Node {
 public:
  Throw(Place place, const Node* value) : Node(place), value_(value) {}

  Value evaluate(Frame& frame) const override {
    Value value = value_->evaluate(frame);
    if (!value.is_bound()) return value;
    const std::string message = "nothing catches what is thrown at " +
                                describe_place(place(), frame.site.module) + ": " +
                                (value.is(Kind::String) ? value.lexical() : describe_value(value));
    frame.machine.thrown = std::move(value);
    throw Thrown(message);
  }

 private:
  const Node* value_;
};

class Try final : public Node {
 public:
  Try(Place place, const Node* body, std::size_t slot, const Node* handler)
      : Node(place), body_(body), slot_(slot), handler_(handler) {}

  Value evaluate(Frame& frame) const override {
    const TextLayout layout = frame.machine.layout;
    try {
      return body_->evaluate(frame);
    } catch (const Thrown&) {
      frame.machine.layout = layout;
      frame.slots[slot_] = std::move(frame.machine.thrown);
    }
    return handler_->evaluate(frame);
  }

 private:
  const Node* body_;
  std::size_t slot_;
  const Node* handler_;
};

}  // namespace

const Node* Compiler::compile(const syntax::Try& statement, Place place) {
  const Node* body = compile(*statement.body);
  const Scope scope(*this);
  const std::size_t slot = declare(statement.variable);
  return module_.make<Try>(place, body, slot, compile(*statement.handler));
}

const Node* Compiler::make_throw(const Node* value, Place place) {
  code_.pure = false;
  return module_.make<Throw>(place, value);
}

}  // namespace rasqal_ext::ldscript
