#pragma once

#include <absl/functional/function_ref.h>

#include <span>
#include <string_view>

#include "datatypes/vocabulary.h"
#include "functions/registry.h"
#include "ldscript/context.h"
#include "ldscript/interpreter/machine.h"

/// What the tables of xt:, dom: and st: functions share.
namespace rasqal_ext::ldscript {

/// One line of a table. The example may be run on an empty dataset; an empty result varies.
struct Entry {
  enum Purity { Pure, Impure };

  std::string_view name;
  Arity arity;
  /// Impure when it has an effect, calls back, reads data, or makes a value that can be changed.
  Purity purity;
  Value (*body)(Machine&, Arguments);
  std::string_view description;
  std::string_view example;
  std::string_view result;
};

inline constexpr std::size_t any = Arity::any;

void add_table(Registry& registry, const Namespace& space, std::span<const Entry> table);

void add_higher_order_functions(Registry& registry);
void add_collection_functions(Registry& registry);
void add_general_functions(Registry& registry);
void add_graph_functions(Registry& registry);
void add_solution_functions(Registry& registry);
void add_document_functions(Registry& registry);
void add_dom_functions(Registry& registry);
void add_text_functions(Registry& registry);

inline Value count_value(std::size_t count) { return Value::integer(static_cast<std::int64_t>(count)); }

/// Runs `work`, and turns a Failure that need not end the query into an error value.
Value attempt(Machine& machine, const char* cause, absl::FunctionRef<Value()> work);
/// Throws unless the running code may read files and the network.
void require_trust(const Machine& machine, std::string_view function);

}  // namespace rasqal_ext::ldscript
