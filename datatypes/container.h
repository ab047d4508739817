#pragma once

#include <string>
#include <vector>

#include "datatypes/value.h"

namespace rasqal_ext {

/// The heap object of every dt: value. Containers are shared by reference.
class Container : public Object {
 public:
  /// Appends the readable form; a container met inside itself prints as `...`.
  void print(std::string& out) const;
  /// Lets go of the values held, which is how cycles are broken.
  virtual void clear() {}

 private:
  virtual void print_content(std::string& out) const = 0;
  mutable bool printing_ = false;
};

/// The items of a dt:list, the three terms of a dt:triple, or the triples of a dt:path.
class Sequence : public Container {
 public:
  explicit Sequence(std::vector<Value> initial) : items(std::move(initial)) {}
  void clear() override { items.clear(); }

  std::vector<Value> items;
};

/// One level of a recursive walk through containers, which may be deep or hold themselves.
class Descent {
 public:
  Descent();
  ~Descent();
  Descent(const Descent&) = delete;
  Descent& operator=(const Descent&) = delete;
};

Value make_list(std::vector<Value> items = {});
/// `graph`, when bound, is the dt:graph that the triple came from; it is not one of the items.
Value make_triple(Value subject, Value predicate, Value object, Value graph = {});
Value graph_of_triple(const Value& triple);
Value make_path(std::vector<Value> triples);

/// Of a List, Triple or Path.
inline std::vector<Value>& items_of(const Value& sequence) { return sequence.object<Sequence>().items; }

}  // namespace rasqal_ext
