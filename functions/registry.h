#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>

#include "functions/function.h"

namespace rasqal_ext {

/// The functions of one world.
class Registry {
 public:
  /// Starts with SPARQL's built-ins, RIF-DTB and the XPath names.
  Registry();

  /// Hides any function of the same IRI, which stays alive for the queries that use it.
  void add(Function function);
  const Function* find(std::string_view iri) const;
  /// In the order of the tables.
  const std::deque<Function>& all() const { return functions_; }

  /// The IRI, here or among `others`, that a mistyped one most likely stands for.
  std::optional<std::string> nearest(std::string_view iri, std::span<const std::string> others = {}) const;

 private:
  std::deque<Function> functions_;
  std::unordered_map<std::string_view, const Function*> by_iri_;
};

/// `func:concat` for an IRI in a namespace of vocabulary.h, else `<iri>`.
std::string short_name(std::string_view iri);

}  // namespace rasqal_ext
