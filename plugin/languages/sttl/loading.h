#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "plugin/languages/sttl/transformation.h"

namespace rasqal_ext::languages::sttl {

/// Updates can change the graphs that a template makes. Whether they reach the store is the request's affair.
inline constexpr syntax::Dialect dialect{.script = true, .updates = true, .trusted = true};

/// Templates one after another, or in the XML form of a `.rul` file.
std::vector<syntax::Unit> parse_transformation(std::string_view text, std::string_view base_iri,
                                               syntax::Dialect rules, const Prefixes& declared = {});

/// A local file, or the `.rq` files of a folder. The caller has the right to read it.
std::unique_ptr<const Transformation> load_from_files(const Compilation& compilation, const std::string& iri);
/// One that is written in STTL. Throws a Failure if there is none of that IRI.
std::unique_ptr<const Transformation> load_built_in(const Compilation& compilation, const std::string& iri);

}  // namespace rasqal_ext::languages::sttl
