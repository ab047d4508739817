#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ldscript/syntax/expression.h"

namespace rasqal_ext::syntax {

/// Whether a script has a definition in the place of a built-in function.
using Redefines = std::function<bool(std::string_view iri, std::size_t arguments)>;

/// Writes syntax back as SPARQL 1.1, for another engine. A text that needs anything of the plugin's own is
/// not `is_standard`, and must not be used.
class StandardWriter {
 public:
  /// What stands in the text for a variable or a constant.
  struct Spelling {
    std::string text;
    Value constant;  ///< unbound unless the text is that term
  };

  /// Its name is like no other in the text.
  Spelling new_variable(std::string_view name);
  Spelling spell(const Value& constant);
  Spelling spell(const Term& term);
  /// For a place that only a variable can have.
  std::string variable(const Spelling& spelling);

  std::string expression(const Expression& expression);
  /// An empty argument is that of COUNT(*).
  std::string aggregate(Aggregate::Function function, bool distinct, const std::string& argument,
                        const std::string& separator);

  // Each element of a group ends in a space.
  std::string triple(const Spelling& subject, const Spelling& predicate, const Spelling& object);
  std::string triple(const Spelling& subject, const Path& predicate, const Spelling& object);
  std::string values(std::span<const Spelling> columns, std::span<const std::vector<Value>> rows);
  std::string in_graph(const Spelling& name, absl::FunctionRef<std::string()> group);
  /// With its braces.
  std::string group(const Group& group);

  /// Each starts with a space, unless it is empty.
  static std::string order_key(const std::string& value, bool descending);
  static std::string window(std::optional<std::uint64_t> offset, std::optional<std::uint64_t> limit);
  /// Goes before the text.
  std::string prologue(std::string_view base_iri);

  /// Marks the text as not standard, and gives nothing to add to it.
  std::string refuse();

  /// By name. A variable that is not here gets a new spelling when it is met.
  absl::flat_hash_map<std::string, Spelling> variables;
  Redefines redefines;

  bool is_standard = true;
  /// False if it may have another answer each time.
  bool is_repeatable = true;
  bool needs_base = false;
  bool reads_default_graph = false;
  bool reads_named_graphs = false;

 private:
  std::string write(const Constant& constant);
  std::string write(const Variable& name);
  std::string write(const Call& call);
  std::string write(const Arithmetic& chain);
  std::string write(const Special& special);
  std::string write(const Exists& exists);
  std::string write(const auto& /*statement*/) { return refuse(); }
  std::string compared(const Expression& operand, bool (*is_allowed)(const Value&));
  std::string comparison(const Call& call, std::string_view symbol, bool (*is_allowed)(const Value&));
  std::string list(std::span<const ExpressionPtr> expressions, std::string_view separator);
  std::string path(const Path& path);
  std::string element(const Element& element);
  std::string subselect(const Query& query);

  absl::flat_hash_set<std::string> names_taken_;
  bool is_in_graph_ = false;
};

}  // namespace rasqal_ext::syntax
