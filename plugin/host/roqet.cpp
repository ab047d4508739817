#include "plugin/host/roqet.h"

#include <cstdio>

#include "datatypes/failure.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/documents.h"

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
    redland::Workshop workshop;
    const std::string decoded = storage::read_text(workshop, redland::text_of(uri));
    if (decoded.find('\0') != std::string::npos) throw Failure("the query has a zero byte");
    *text = redland::new_text(decoded).release();
    if (size != nullptr) *size = decoded.size();
    return 0;
  } catch (const std::exception& error) {
    const auto* failure = dynamic_cast<const Failure*>(&error);
    std::fprintf(stderr, "roqet: Error - URI %s - ", redland::text_of(uri).data());
    if (failure != nullptr && failure->place().line > 0) {
      std::fprintf(stderr, "line %d, column %d: ", failure->place().line, failure->place().column);
    }
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}

}  // namespace

void add_roqet_repairs(std::vector<Redirection>& redirections) {
  const auto repair = [&](std::string_view symbol, auto* replacement) {
    redirections.push_back(redirection(symbol, replacement, false));
  };
  repair("rasqal_query_results_formats_check2", check_format);
  repair("raptor_world_is_serializer_name", is_graph_syntax);
  repair("raptor_new_serializer", new_serializer);
  // Its help would list what Raptor can read as what it can write.
  repair("raptor_world_get_parser_description", raptor_world_get_serializer_description);
  repair("raptor_www_fetch_to_string", fetch_query);
}

}  // namespace rasqal_ext::host
