#pragma once

#include <span>
#include <string>
#include <vector>

#include "plugin/languages/versa/run.h"

/// Where Versa's values meet those of SPARQL, RIF and LDScript.
namespace rasqal_ext::languages::versa {

/// A list or a set becomes a dt:list.
Value to_value(const Item& item);
/// A dt:list becomes a list, and any other term acts as it would in the graph.
Item from_term(const Value& term);

/// A call of a function of the library.
struct ExtensionCall {
  /// An evaluation error gives the empty list.
  Item operator()(Run& run, std::span<const Item> arguments) const;

  std::string iri;
  /// For each argument, whether it stays a list when it has one item.
  std::vector<bool> is_written_as_list;
  Site site;
};

}  // namespace rasqal_ext::languages::versa
