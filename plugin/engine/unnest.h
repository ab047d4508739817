#pragma once

#include <memory>

#include "plugin/algebra/extensions.h"

namespace rasqal_ext::engine {

/// LDScript's `unnest`. Its arguments are the variables of `collection`, then those that it binds.
std::shared_ptr<const algebra::TableFunction> unnest_function(algebra::FunctionPtr collection,
                                                              const syntax::Unnest& clause);

}  // namespace rasqal_ext::engine
