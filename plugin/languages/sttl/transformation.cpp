#include "plugin/languages/sttl/transformation.h"

#include <algorithm>
#include <set>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "ldscript/syntax/expression.h"
#include "plugin/documents/documents.h"

namespace rasqal_ext::languages::sttl {
namespace {

/// Null for st:profile, which is never run, and for a unit of functions alone.
const syntax::Template* template_of(const syntax::Unit& unit) {
  const auto* found = std::get_if<syntax::Template>(&unit.request);
  return found != nullptr && found->name != ns::st("profile") ? found : nullptr;
}

bool shares_its_functions(const syntax::Unit& unit) {
  return template_of(unit) == nullptr || std::ranges::any_of(unit.definitions, [](const auto& definition) {
           return std::ranges::count(definition->annotations, "@public") != 0;
         });
}

}  // namespace

Transformation::Transformation(const Compilation& compilation, const syntax::Unit& profile,
                               std::span<const syntax::Unit> units) {
  const auto& [library, queries, read_text, warn] = compilation;
  std::vector<syntax::Unit> shared = imported_units(read_text, profile);
  for (const syntax::Unit& unit : units) {
    if (!shares_its_functions(unit)) continue;
    std::ranges::move(imported_units(read_text, unit), std::back_inserter(shared));
    shared.push_back(unit);
  }
  profile_ = ldscript::Script::create(profile, library, queries, warn, shared);

  std::set<Prefixes::value_type> declared;
  for (const syntax::Unit& unit : units) {
    current_budget().poll();
    std::ranges::copy_if(unit.prefixes, std::back_inserter(prefixes_),
                         [&](const auto& prefix) { return declared.insert(prefix).second; });
    const syntax::Template* source = template_of(unit);
    if (source == nullptr) continue;
    const syntax::Unit nothing{.base_iri = unit.base_iri, .dialect = unit.dialect, .source = unit.source};
    const syntax::Unit& own = shares_its_functions(unit) ? nothing : unit;
    documents::attributed_to(unit.source, [&] {
      templates_.emplace_back(
          *source,
          ldscript::Script::create(own, compilation.library, compilation.queries, compilation.warn,
                                   imported_units(compilation.read_text, own), profile_.get()),
          compilation.queries);
    });
    if (source->name.empty()) {
      unnamed_.push_back(&templates_.back());
    } else {
      named_[source->name] = &templates_.back();
    }
  }
  std::ranges::stable_sort(unnamed_, {}, &Template::priority);
}

const Template* Transformation::named(std::string_view iri) const {
  const auto found = named_.find(iri);
  return found != named_.end() ? found->second : nullptr;
}

}  // namespace rasqal_ext::languages::sttl
