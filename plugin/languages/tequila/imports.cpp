#include "plugin/languages/tequila/imports.h"

#include <filesystem>
#include <unordered_set>
#include <utility>

#include "datatypes/iri.h"
#include "datatypes/limits/current_query.h"
#include "plugin/documents/documents.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::languages::tequila {
namespace {

/// One name for a file, whatever escapes and symbolic links lead to it.
std::string identity_of(const std::string& iri) {
  const redland::Owned<char, raptor_free_memory> path{raptor_uri_uri_string_to_filename(redland::bytes(iri))};
  std::error_code error;
  const std::filesystem::path real = std::filesystem::canonical(path ? path.get() : "", error);
  return error ? iri : real.string();
}

/// A failure that has no place of its own gets that of the directive.
std::string read(const CompileContext& compile_context, const Import& import) {
  try {
    if (is_absolute_iri(import.iri) && !documents::is_file_iri(import.iri)) {
      throw NotPermitted("<" + import.iri + "> is refused: only local files can be imported");
    }
    return compile_context.read_text(import.iri);
  } catch (const LimitExceeded&) {
    throw;
  } catch (const NotPermitted& refusal) {
    throw NotPermitted(refusal.what(), import.place, import.named_in);
  } catch (const Failure& failure) {
    if (failure.place().line != 0) throw;
    throw Failure(failure.what(), import.place, import.named_in);
  }
}

}  // namespace

void add_imports(const CompileContext& compile_context, std::vector<Import> imports, Program& program) {
  std::unordered_set<std::string> files_read;
  for (std::size_t next = 0; next < imports.size(); ++next) {
    current_budget().poll();
    const Import import = std::move(imports[next]);
    if (!files_read.insert(identity_of(import.iri)).second) continue;
    const std::string text = read(compile_context, import);
    const std::vector<Import> further =
        documents::attributed_to(import.iri, [&] { return parse_library(text, import.iri, program); });
    imports.insert(imports.end(), further.begin(), further.end());
  }
}

}  // namespace rasqal_ext::languages::tequila
