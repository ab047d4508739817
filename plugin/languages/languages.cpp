#include "plugin/languages/languages.h"

#include <algorithm>
#include <array>

#include "ldscript/library/builtins.h"
#include "plugin/languages/selector/selector.h"
#include "plugin/languages/shacl/shacl.h"
#include "plugin/languages/sparql/sparql.h"
#include "plugin/languages/sttl/functions.h"
#include "plugin/languages/sttl/sttl.h"
#include "plugin/languages/tequila/tequila.h"
#include "plugin/languages/versa/versa.h"

namespace rasqal_ext::languages {
namespace {

template <syntax::Dialect dialect>
std::unique_ptr<Request> prepare_dialect(const CompileContext& compile_context, std::string_view text,
                                         std::string_view base_iri) {
  return sparql::prepare(compile_context, text, base_iri, dialect);
}

constexpr auto read_only = prepare_dialect<syntax::Dialect{}>;

constexpr std::array languages{
    Language{"sparql10", "SPARQL 1.1 Query, under the name of SPARQL 1.0", read_only, true},
    Language{"sparql", "SPARQL 1.1 Query with function definitions", read_only, true},
    Language{"sparql11", "SPARQL 1.1 Query with function definitions", read_only, true},
    Language{"sparql11-query", "SPARQL 1.1 Query with function definitions", read_only},
    Language{"sparql11-update", "SPARQL 1.1 Update", prepare_dialect<syntax::Dialect{.updates = true}>},
    Language{"ldscript", "LDScript: SPARQL 1.1 Query and Update with scripts",
             prepare_dialect<sparql::ldscript_dialect>},
    Language{"sttl", "STTL: templates that make a text of a graph", sttl::prepare},
    Language{"versa", "Versa: traversals and expressions over a graph", versa::prepare},
    Language{"selector", "Selector expressions: paths from a start node", selector::prepare},
    Language{"tequila", "Tequila: recursive patterns that return graphs", tequila::prepare},
    Language{"shacl", "SHACL: a shapes graph, which gives a validation report", shacl::prepare},
    Language{"shacl-table", "SHACL, with a row for each result", shacl::prepare_table},
};

}  // namespace

std::span<const Language> all_languages() { return languages; }

const Language& language_named(std::string_view name) {
  const auto* found = std::ranges::find(languages, name, &Language::name);
  if (found == languages.end()) throw Failure("there is no language '" + std::string(name) + "'");
  return *found;
}

void add_language_functions(engine::Engine& engine, ldscript::Library& library) {
  ldscript::add_builtins(library.registry());
  sttl::add_functions(library.registry());
  library.registry().add(selector::select_function(engine));
  library.registry().add(versa::versa_function(engine));
  shacl::add_functions(engine, library.registry());
}

}  // namespace rasqal_ext::languages
