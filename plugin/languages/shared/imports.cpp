#include "plugin/languages/shared/imports.h"

#include <filesystem>
#include <unordered_set>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/documents/documents.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::languages {
namespace {

void add_imported(const ReadText& read_text, const syntax::Unit& importer,
                  std::unordered_set<std::string>& files_read, std::vector<syntax::Unit>& units) {
  current_budget().check_stack();
  for (const auto& [iri, named_in, place] : importer.imports) {
    current_budget().poll();
    if (!files_read.insert(identity_of(iri)).second) continue;
    const syntax::Import import{iri, importer.source, place};
    const std::string text = read_import(read_text, import);
    syntax::Unit unit =
        documents::attributed_to(iri, [&] { return syntax::parse(text, import.iri, importer.dialect); });
    unit.source = iri;
    add_imported(read_text, unit, files_read, units);
    units.push_back(std::move(unit));
  }
}

}  // namespace

std::string identity_of(const std::string& iri) {
  const redland::Owned<char, raptor_free_memory> path{raptor_uri_uri_string_to_filename(redland::bytes(iri))};
  std::error_code error;
  const std::filesystem::path real = std::filesystem::canonical(path ? path.get() : "", error);
  return error ? iri : real.string();
}

std::string read_import(const ReadText& read_text, const syntax::Import& import) {
  try {
    if (is_absolute_iri(import.iri) && !documents::is_file_iri(import.iri)) {
      throw NotPermitted("<" + import.iri + "> is refused: only local files can be imported");
    }
    return read_text(import.iri);
  } catch (const LimitExceeded&) {
    throw;
  } catch (const NotPermitted& refusal) {
    throw NotPermitted(refusal.what(), import.place, import.named_in);
  } catch (const Failure& failure) {
    if (failure.place().line != 0) throw;
    throw Failure(failure.what(), import.place, import.named_in);
  }
}

std::vector<syntax::Unit> imported_units(const ReadText& read_text, const syntax::Unit& unit) {
  std::vector<syntax::Unit> units;
  std::unordered_set<std::string> files_read;
  add_imported(read_text, unit, files_read, units);
  return units;
}

}  // namespace rasqal_ext::languages
