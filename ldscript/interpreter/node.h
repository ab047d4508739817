#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "datatypes/failure.h"
#include "datatypes/value.h"
#include "ldscript/interpreter/machine.h"

namespace rasqal_ext::ldscript {

/// Where a constant or a variable can be read in place, with no copy and no virtual call.
struct Location {
  const Value* constant = nullptr;
  std::size_t index = 0;
  bool in_row = false;

  const Value& read(const Frame& frame) const {
    return constant != nullptr ? *constant : (in_row ? frame.row : frame.slots)[index];
  }
};

/// A variable plus an integer constant, as in `n - 1`: the usual index or argument of a recursion.
struct Offset {
  Location variable;
  std::int64_t addend = 0;
};

/// A node of the compiled tree, with the shortcuts that its parent may take.
class Node : public Evaluable {
 public:
  explicit Node(Place place) : place_(place) {}

  virtual Truth test(Frame& frame) const;
  /// Like `evaluate`, except that an unbound variable is no error, and leaves nothing in a trace.
  virtual Value probe(Frame& frame) const { return evaluate(frame); }
  virtual std::optional<Location> location() const { return std::nullopt; }
  virtual const Value* constant() const { return nullptr; }
  virtual std::optional<Offset> offset() const { return std::nullopt; }

  Place place() const { return place_; }

 protected:
  /// Starts an error here, and traces it if that is wanted.
  [[gnu::cold]] Value raise(Frame& frame, const char* cause) const;
  /// The result of an operator, which may be an error that starts here.
  Value checked(Frame& frame, Value result) const {
    if (!result.is_bound()) result = raise(frame, result.error_cause());
    return result;
  }
  Truth truth_of(Frame& frame, const Value& value) const;

 private:
  Place place_;
};

/// A node that decides first, and makes a value only when asked for one.
class Condition : public Node {
 public:
  using Node::Node;
  Value evaluate(Frame& frame) const final;
  Truth test(Frame& frame) const override = 0;
};

/// The two ways to get an operand. Nodes on hot paths are templates over them.
struct Computed {
  const Node* node;

  Value get(Frame& frame) const { return node->evaluate(frame); }
  static Value error(Frame&, const Value& unbound) { return unbound; }
};

struct InPlace {
  const Node* node;
  Location location;

  const Value& get(Frame& frame) const { return location.read(frame); }
  Value error(Frame& frame, const Value&) const { return node->evaluate(frame); }
};

}  // namespace rasqal_ext::ldscript
