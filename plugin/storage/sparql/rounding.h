#pragma once

#include <span>

#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/quad_set.h"
#include "plugin/storage/sparql/conversation.h"

namespace rasqal_ext::storage::sparql {

/// Some servers round doubles and floats in their replies, and would not find such a statement again. Throws
/// if one of these is the rounded form of another. A query must be able to name their terms.
void require_unrounded(Conversation& conversation, std::span<const Quad> quads, const Dictionary& terms);

}  // namespace rasqal_ext::storage::sparql
