#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "ldscript/syntax/standard/writer.h"

namespace rasqal_ext::syntax {

/// The operations as one request for another engine. Empty if one of them is not standard, or is a LOAD,
/// which must read with this request's rights. If `only_graph` is bound, it stands for the default graph,
/// and an operation that could reach another graph gives nothing either.
std::optional<std::string> write_update(std::span<const std::variant<Modify, ManageGraphs>> operations,
                                        const Value& only_graph, std::string_view base_iri,
                                        Redefines redefines);

}  // namespace rasqal_ext::syntax
