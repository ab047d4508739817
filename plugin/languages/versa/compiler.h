#pragma once

#include "plugin/languages/versa/run.h"
#include "plugin/languages/versa/syntax.h"

namespace rasqal_ext::languages::versa {

/// Whether an expression runs for many contexts, so that the parts that ignore them are worth keeping.
enum class Use { Once, Repeated };

/// Resolves the functions, and makes one algebra tree of each chain of traversals.
Unit compile(engine::Engine& engine, const ldscript::Library& library, const Phrase& phrase, Use use);

}  // namespace rasqal_ext::languages::versa
