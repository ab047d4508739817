#include "plugin/languages/tequila/imports.h"

#include <unordered_set>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/documents/documents.h"
#include "plugin/languages/shared/imports.h"

namespace rasqal_ext::languages::tequila {

void add_imports(const CompileContext& compile_context, std::vector<Import> imports, Program& program) {
  std::unordered_set<std::string> files_read;
  for (std::size_t next = 0; next < imports.size(); ++next) {
    current_budget().poll();
    const Import import = std::move(imports[next]);
    if (!files_read.insert(identity_of(import.iri)).second) continue;
    const std::string text = read_import(compile_context.read_text, import);
    const std::vector<Import> further =
        documents::attributed_to(import.iri, [&] { return parse_library(text, import.iri, program); });
    imports.insert(imports.end(), further.begin(), further.end());
  }
}

}  // namespace rasqal_ext::languages::tequila
