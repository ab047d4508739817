#pragma once

#include "plugin/languages/versa/run.h"
#include "plugin/languages/versa/syntax.h"

namespace rasqal_ext::languages::versa {

/// Whether an expression runs for many contexts, so that the parts that ignore them are worth keeping.
enum class Use { Once, Repeated };

/// Resolves the functions, and makes one algebra tree of each chain of traversals.
Unit compile(engine::Engine& engine, const ldscript::Library& library, const Prologue& prologue,
             const Phrase& phrase, Use use);
/// The same for a query held in a string, which runs for many contexts.
Unit compile_string(engine::Engine& engine, const ldscript::Library& library, std::string_view text,
                    const Prologue& prologue);

}  // namespace rasqal_ext::languages::versa
