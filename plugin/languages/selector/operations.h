#pragma once

#include <functional>
#include <map>
#include <string>

#include "plugin/languages/selector/syntax.h"

/// Tests and adaptations, which look at one node.
namespace rasqal_ext::languages::selector {

/// The data does not fit the selector: a step from a literal, a subscript out of range and the like.
class DataMismatch : public Failure {
 public:
  using Failure::Failure;
};

/// Gives the adapted node or a test's Boolean, or else `Value::error` with what is wrong with the node.
using NodeOperation = std::function<Value(const Value& node)>;

struct Operation {
  Kind argument = Kind::Unbound;  ///< or Iri, String or Integer
  /// May throw a Failure for an argument that it cannot use.
  std::function<NodeOperation(const Value& argument)> bind;
};

/// The tests and adaptations of one world.
class Operations {
 public:
  enum class Role { Test, Adaptation };

  /// Starts with the built-in ones.
  Operations();

  /// Throws if the name is taken, or could not be written in a selector.
  void add(Role role, const std::string& name, const Operation& operation);
  /// Checks the call. The result throws a DataMismatch for a node that it cannot work on.
  NodeOperation bind(Role role, const Call& call) const;

 private:
  std::map<std::pair<Role, std::string>, Operation> operations_;
};

/// The built-in tests, which the translator makes part of a pattern.
inline constexpr std::string_view type_test = "type";
inline constexpr std::string_view prefix_test = "uri-prefix";

Value has_uri_prefix(const Value& node, const Value& prefix);

}  // namespace rasqal_ext::languages::selector
