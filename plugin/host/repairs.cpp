#include "plugin/host/repairs.h"

#include <dlfcn.h>

#include <algorithm>
#include <iterator>

#include "plugin/documents/documents.h"
#include "plugin/host/roqet/input.h"
#include "plugin/host/roqet/messages.h"
#include "plugin/host/roqet/output.h"
#include "plugin/host/roqet/preparation.h"
#include "plugin/host/settings.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

/// Raptor leaves `#` and `?` as they are, so that its IRI names another file.
unsigned char* file_iri(const char* path) noexcept {
  try {
    return path != nullptr ? redland::new_text(documents::file_iri(path)).release() : nullptr;
  } catch (const std::exception&) {
    return nullptr;
  }
}

/// librdf asks for a reader when it checks the format that it is to write, and takes the answer for its
/// opposite.
int check_format_for_librdf(rasqal_world* world, const char* name, raptor_uri* uri, const char* media_type,
                            int /*flags*/) {
  return rasqal_query_results_formats_check2(world, name, uri, media_type, 0);
}

/// The PostgreSQL store asks for a cell's length to tell whether it is null. So at the first empty
/// literal it would end its stream, in silence.
int has_postgresql_value(const void* result, int row, int column) {
  static const auto is_null = reinterpret_cast<decltype(&has_postgresql_value)>(
      dlsym(dlopen("libpq.so.5", RTLD_LAZY | RTLD_NOLOAD), "PQgetisnull"));
  return is_null(result, row, column) == 0 ? 1 : 0;
}

/// With each world, Raptor frees what libxml2 and libxslt keep for the whole process. Other threads use that.
void keep_globals() {}

}  // namespace

std::vector<Redirection> repairs() {
  std::vector<Redirection> all{
      redirection("rasqal_query_results_formats_check", check_format_for_librdf, "librdf.so"),
      redirection("PQgetlength", has_postgresql_value, "librdf_storage_postgresql"),
      redirection("xmlCleanupParser", keep_globals, "libraptor2.so"),
      redirection("xsltCleanupGlobals", keep_globals, "libraptor2.so"),
      // For the base IRI of a query that has none.
      redirection("raptor_uri_filename_to_uri_string", file_iri, "librasqal.so"),
  };
  if (!host_is_roqet()) return all;
  all.push_back(redirection("raptor_uri_filename_to_uri_string", file_iri, ""));
  for (const auto calls :
       {roqet::input_calls, roqet::preparation_calls, roqet::output_calls, roqet::message_calls})
    std::ranges::copy(calls(), std::back_inserter(all));
  return all;
}

}  // namespace rasqal_ext::host
