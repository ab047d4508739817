#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "datatypes/failure.h"
#include "datatypes/value.h"
#include "ldscript/interpreter/machine.h"

namespace rasqal_ext::ldscript {

/// Where a constant or a variable can be read in place, with no copy, no branch and no virtual call.
class Location {
 public:
  /// Of a value that is never bound, so that a shortcut through it is never taken.
  Location() : Location(nothing) {}
  explicit Location(const Value& constant) : offset_(std::bit_cast<std::uintptr_t>(&constant)) {}
  explicit Location(std::size_t slot) : frame_mask_(~std::uintptr_t{0}), offset_(slot * sizeof(Value)) {}

  const Value& read(const Frame& frame) const {
    return *std::bit_cast<const Value*>((std::bit_cast<std::uintptr_t>(frame.slots) & frame_mask_) + offset_);
  }

 private:
  static inline const Value nothing;

  std::uintptr_t frame_mask_ = 0;
  std::uintptr_t offset_;
};

/// A variable plus an integer constant, as in `n - 1`: the usual index or argument of a recursion.
struct Offset {
  Location variable;
  std::int64_t addend = 0;

  /// False unless the variable and the sum are 64-bit integers.
  bool read(const Frame& frame, std::int64_t& sum) const {
    const Value& known = variable.read(frame);
    return known.is_small_integer() && !__builtin_add_overflow(known.small_integer(), addend, &sum);
  }
};

/// The orders of two integers in which a comparison holds.
struct Orders {
  enum Bit : unsigned { Less = 1, Equal = 2, Greater = 4 };
  unsigned bits = 0;

  bool admit(std::int64_t a, std::int64_t b) const { return ((bits >> (int{a >= b} + int{a > b})) & 1) != 0; }
};

/// A comparison of constants or variables, as in `n < 2`: the usual condition.
struct Relation {
  Location left;
  Location right;
  Orders orders;
};

/// A node of the compiled tree, with the shortcuts that its parent may take.
class Node : public Evaluable {
 public:
  explicit Node(Place place) : place_(place) {}

  virtual Truth test(Frame& frame) const;
  /// As a statement, whose value nobody wants. Gives the cause of an error, or null.
  virtual const char* perform(Frame& frame) const;
  /// Like `evaluate`, except that an unbound variable is no error, and leaves nothing in a trace.
  virtual Value probe(Frame& frame) const { return evaluate(frame); }
  virtual std::optional<Location> location() const { return std::nullopt; }
  virtual const Value* constant() const { return nullptr; }
  virtual std::optional<Offset> offset() const { return std::nullopt; }
  virtual std::optional<Relation> relation() const { return std::nullopt; }

  Place place() const { return place_; }

 protected:
  /// Starts an error here, and traces it if that is wanted.
  [[gnu::cold]] Value raise(Frame& frame, const char* cause) const;
  /// The result of an operator, which may be an error that starts here.
  Value checked(Frame& frame, Value result) const {
    if (!result.is_bound()) result = raise(frame, result.error_cause());
    return result;
  }
  Truth truth_of(Frame& frame, const Value& value) const {
    return value.is(Kind::Boolean) && !value.on_heap() ? truth(value.truth()) : effective_truth(frame, value);
  }

 private:
  Truth effective_truth(Frame& frame, const Value& value) const;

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
  /// False unless it is a 64-bit integer.
  bool read(const Frame& frame, std::int64_t& integer) const { return Offset{location}.read(frame, integer); }
  Value error(Frame& frame, const Value&) const { return node->evaluate(frame); }
};

}  // namespace rasqal_ext::ldscript
