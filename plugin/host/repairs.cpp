#include "plugin/host/repairs.h"

#include <dlfcn.h>

#include <cstdio>

#include "datatypes/failure.h"
#include "plugin/documents/documents.h"
#include "plugin/host/settings.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

/// Raptor cannot write TriG, but one graph in Turtle is TriG too.
const char* serializer_for(const char* syntax) {
  return syntax != nullptr && std::string_view(syntax) == "trig" ? "turtle" : syntax;
}

int is_graph_syntax(raptor_world* world, const char* syntax) {
  return raptor_world_is_serializer_name(world, serializer_for(syntax));
}

raptor_serializer* new_serializer(raptor_world* world, const char* syntax) {
  return raptor_new_serializer(world, serializer_for(syntax));
}

/// roqet asks for a reader when it checks the format that it is to write.
int check_format(rasqal_world* world, const char* name, raptor_uri* uri, const char* media_type,
                 int /*flags*/) {
  return rasqal_query_results_formats_check2(world, name, uri, media_type, 0) != 0 ||
         (name != nullptr && is_graph_syntax(rasqal_world_get_raptor(world), name) != 0);
}

/// roqet would look a missing query file up as a host, and cut UTF-16 at its first zero byte.
int fetch_query(raptor_www* /*client*/, raptor_uri* uri, void** text, std::size_t* size,
                raptor_data_malloc_handler) {
  try {
    redland::PrivateWorld private_world;
    const std::string decoded = documents::read_text(private_world, redland::text_of(uri));
    if (decoded.find('\0') != std::string::npos) throw Failure("the query has a zero byte");
    *text = redland::new_text(decoded).release();
    if (size != nullptr) *size = decoded.size();
    return 0;
  } catch (const std::exception& error) {
    const auto* failure = dynamic_cast<const Failure*>(&error);
    std::fprintf(stderr, "roqet: Error - URI %s - ", redland::chars(raptor_uri_as_string(uri)));
    if (failure != nullptr && failure->place().line > 0) {
      std::fprintf(stderr, "line %d, column %d: ", failure->place().line, failure->place().column);
    }
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}

/// librdf asks for a reader too, and takes the answer for its opposite.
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

}  // namespace

std::vector<Redirection> repairs() {
  std::vector<Redirection> all{
      redirection("rasqal_query_results_formats_check", check_format_for_librdf, "librdf.so"),
      redirection("PQgetlength", has_postgresql_value, "librdf_storage_postgresql"),
  };
  if (!host_is_roqet()) return all;
  const auto in_roqet = [&](std::string_view symbol, auto* replacement) {
    all.push_back(redirection(symbol, replacement, ""));
  };
  in_roqet("rasqal_query_results_formats_check2", check_format);
  in_roqet("raptor_world_is_serializer_name", is_graph_syntax);
  in_roqet("raptor_new_serializer", new_serializer);
  // Its help would list what Raptor can read as what it can write.
  in_roqet("raptor_world_get_parser_description", raptor_world_get_serializer_description);
  in_roqet("raptor_www_fetch_to_string", fetch_query);
  return all;
}

}  // namespace rasqal_ext::host
