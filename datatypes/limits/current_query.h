#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/limits/budget.h"

namespace rasqal_ext {

/// A datatype that an application registered. Its literals stay Kind::Opaque.
struct CustomDatatype {
  /// The canonical form of a lexical form; empty when it is ill-formed.
  std::function<std::optional<std::string>(std::string_view)> canonical;
  /// Orders two canonical forms. Without it, values are only equal or unequal.
  std::function<std::partial_ordering(std::string_view, std::string_view)> compare;
};

using CustomDatatypes = std::map<std::string, CustomDatatype, std::less<>>;

/// What arithmetic and comparison need to know of the query that this thread is running.
struct CurrentQuery {
  Budget* budget = nullptr;
  const CustomDatatypes* datatypes = nullptr;
};

CurrentQuery current_query();
/// The running query's budget, or one with the default limits outside a query.
Budget& current_budget();
/// Charges the running query, if any, for memory that C code allocates; a negative amount gives it back.
/// What the plugin's own `new` and `delete` do is charged without this.
void charge_current_query(std::int64_t bytes) noexcept;
const CustomDatatype* find_custom_datatype(std::string_view iri);

class CurrentQueryScope {
 public:
  explicit CurrentQueryScope(CurrentQuery query);
  ~CurrentQueryScope();
  CurrentQueryScope(const CurrentQueryScope&) = delete;
  CurrentQueryScope& operator=(const CurrentQueryScope&) = delete;

 private:
  CurrentQuery outer_;
};

}  // namespace rasqal_ext
