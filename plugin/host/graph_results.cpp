#include "plugin/host/graph_results.h"

#include <cstring>
#include <utility>

#include "plugin/host/redirection.h"
#include "plugin/host/results.h"
#include "plugin/host/run.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

using redland::as_written;
using redland::chars;
using redland::fields;

constexpr int object_column = 2;
constexpr int graph_column = 3;

/// librdf ends a literal at U+0000, and turns each xsd:boolean, even an ill-typed one, into `true` or
/// `false`.
bool was_rewritten(raptor_term* given, raptor_term* copy) {
  return given != nullptr && given->type == RAPTOR_TERM_TYPE_LITERAL && raptor_term_equals(given, copy) == 0;
}

/// librdf's own stream, and what its current statement has lost of Rasqal's.
class GraphStream {
 public:
  GraphStream(redland::Stream triples, const redland::LibrdfQuery::Context& query)
      : triples_(std::move(triples)), query_(query) {
    restore();
  }

  static GraphStream& of(void* state) { return *static_cast<GraphStream*>(state); }

  int end() const { return librdf_stream_end(triples_.get()); }
  int next() {
    const int status = librdf_stream_next(triples_.get());
    restore();
    return status;
  }
  void* current(int part) const {
    if (part == LIBRDF_STREAM_GET_METHOD_GET_CONTEXT) return graph_.get();
    return librdf_stream_get_object(triples_.get());
  }

 private:
  void restore() {
    graph_ = nullptr;
    librdf_statement* statement = librdf_stream_get_object(triples_.get());
    if (statement == nullptr || query_.results == nullptr) return;
    const raptor_statement& source = fields(query_.results).statement;
    if (source.graph != nullptr) graph_.reset(raptor_term_copy(source.graph));
    if (was_rewritten(source.object, statement->object))
      raptor_free_term(std::exchange(statement->object, raptor_term_copy(source.object)));
  }

  redland::Stream triples_;
  const redland::LibrdfQuery::Context& query_;
  redland::Node graph_;
};

}  // namespace

Prefixes prefixes_of(rasqal_query_results* results, const Prefixes& more) {
  Prefixes prefixes;
  rasqal_query* query = query_of(results);
  for (int index = 0; query != nullptr; ++index) {
    const rasqal_prefix* each = rasqal_query_get_prefix(query, index);
    if (each == nullptr) break;
    documents::add_prefix(prefixes, each->prefix != nullptr ? chars(each->prefix) : "",
                          redland::text_of(each->uri));
  }
  const Run* run = run_of(results);
  for (const Prefixes* others : {run != nullptr ? &run->prefixes_of_data() : &more, &more}) {
    for (const auto& [name, iri] : *others) documents::add_prefix(prefixes, name, iri);
  }
  return prefixes;
}

raptor_statement* current_statement(rasqal_query_results* results) noexcept {
  raptor_statement* statement = rasqal_query_results_get_triple(results);
  if (statement == nullptr || run_of(results) == nullptr) return statement;
  return logged(fields(results).world, nullptr, nullptr, [&] {
    const redland::Row& row = fields(fields(results).row);
    raptor_world* world = statement->subject->world;
    const rasqal_literal& object = *row.values[object_column];
    if (object.type == RASQAL_LITERAL_STRING && std::strlen(chars(object.string)) < object.string_len) {
      redland::Node whole =
          redland::new_literal_node(world, {chars(object.string), object.string_len},
                                    object.datatype != nullptr ? redland::text_of(object.datatype) : "",
                                    object.language != nullptr ? object.language : "");
      raptor_free_term(std::exchange(statement->object, whole.release()));
    }
    if (row.size > graph_column)
      statement->graph = redland::to_node(world, redland::to_value(row.values[graph_column])).release();
    return statement;
  });
}

librdf_stream* as_stream(librdf_query_results* results) noexcept {
  redland::Stream triples{librdf_query_results_as_stream(results)};
  if (!triples) return nullptr;
  const redland::LibrdfQuery& query = fields(*reinterpret_cast<librdf_query**>(results));
  if (owner_of(reinterpret_cast<void*>(query.language->methods.functions[0])) != Owner::Librdf ||
      run_of(query.context->results) == nullptr)
    return triples.release();
  std::unique_ptr<GraphStream> state(new (std::nothrow) GraphStream(std::move(triples), *query.context));
  if (!state) return nullptr;
  librdf_stream* stream = librdf_new_stream(
      query.world, state.get(), [](void* self) { return GraphStream::of(self).end(); },
      [](void* self) { return GraphStream::of(self).next(); },
      [](void* self, int part) { return GraphStream::of(self).current(part); },
      [](void* self) { std::default_delete<GraphStream>()(&GraphStream::of(self)); });
  if (stream != nullptr) std::ignore = state.release();
  return stream;
}

RdfOutput::RdfOutput(rasqal_query_results* results, const std::string& syntax, TextSink sink,
                     const Prefixes& more)
    : world_(World::of(fields(results).world)),
      writer_(world_->connection().private_world(), {syntax, prefixes_of(results, more), std::move(sink),
                                                     [world = world_->rasqal()](const std::string& message) {
                                                       log_warning(world, message, {}, nullptr);
                                                     }}) {
  if (Run* run = run_of(results); run != nullptr && documents::holds_named_graphs(syntax))
    run->give_named_graphs();
}

void RdfOutput::write(const raptor_statement& statement) {
  writer_.write(as_written(statement.subject), as_written(statement.predicate), as_written(statement.object),
                as_written(statement.graph));
}

}  // namespace rasqal_ext::host
