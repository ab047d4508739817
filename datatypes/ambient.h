#pragma once

#include <compare>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/budget.h"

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
struct Ambient {
  Budget* budget = nullptr;
  const CustomDatatypes* datatypes = nullptr;
};

/// The running query's budget, or one with the default limits outside a query.
Budget& current_budget();
const CustomDatatype* find_custom_datatype(std::string_view iri);

class AmbientScope {
 public:
  explicit AmbientScope(Ambient ambient);
  ~AmbientScope();
  AmbientScope(const AmbientScope&) = delete;
  AmbientScope& operator=(const AmbientScope&) = delete;

 private:
  Ambient outer_;
};

}  // namespace rasqal_ext
