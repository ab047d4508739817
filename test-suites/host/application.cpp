#include "application.h"

#include <stdexcept>
#include <string_view>
#include <utility>

namespace host_test {
namespace {

constexpr std::string_view example = "http://example.org/";

std::string with_prefix(const char* keyword, const char* end, const std::string& text) {
  return std::string(keyword) + " : <" + std::string(example) + ">" + end + text;
}

Rows triples_of(librdf_query_results* results) {
  Rows rows;
  const Stream stream{librdf_query_results_as_stream(results)};
  for (; librdf_stream_end(stream.get()) == 0; librdf_stream_next(stream.get())) {
    const librdf_statement* triple = librdf_stream_get_object(stream.get());
    rows.push_back(brief(triple->subject) + " " + brief(triple->predicate) + " " + brief(triple->object));
  }
  return rows;
}

}  // namespace

std::string brief(const raptor_term* term) {
  if (term == nullptr) return "-";
  if (term->type == RAPTOR_TERM_TYPE_BLANK) return "[]";
  if (term->type == RAPTOR_TERM_TYPE_LITERAL)
    return reinterpret_cast<const char*>(term->value.literal.string);
  const std::string iri = reinterpret_cast<const char*>(raptor_uri_as_string(term->value.uri));
  return iri.starts_with(example) ? ":" + iri.substr(example.size()) : iri;
}

Rows take_rows(librdf_query_results* results, std::size_t most) {
  Rows rows;
  for (; rows.size() < most && librdf_query_results_finished(results) == 0;
       librdf_query_results_next(results)) {
    std::string& row = rows.emplace_back();
    for (int column = 0; column < librdf_query_results_get_bindings_count(results); ++column) {
      const Node value{librdf_query_results_get_binding_value(results, column)};
      row += (column == 0 ? "" : " ") + brief(value.get());
    }
  }
  return rows;
}

Application::Application(const std::string& storage, const std::string& name, const std::string& options)
    : world_(librdf_new_world()) {
  librdf_world_set_logger(world(), &log_, [](void* log, librdf_log_message* message) {
    static_cast<std::string*>(log)->append(message->message).append("\n");
    return 1;
  });
  if (rasqal_ext_load(world()) != 0) throw std::runtime_error(log_);
  storage_.reset(librdf_new_storage(world(), storage.c_str(), name.c_str(), options.c_str()));
  if (!storage_) throw std::runtime_error("no storage " + storage + ": " + log_);
  model_.reset(librdf_new_model(world(), storage_.get(), nullptr));
}

void Application::add_turtle(const std::string& turtle) const {
  const Owned<librdf_parser, librdf_free_parser> parser{
      librdf_new_parser(world(), "turtle", nullptr, nullptr)};
  const std::string text = with_prefix("@prefix", " . ", turtle);
  if (librdf_parser_parse_string_into_model(parser.get(), bytes(text), iri("")->value.uri, model()) != 0) {
    throw std::runtime_error(log_);
  }
}

Node Application::iri(const std::string& local_name) const {
  return Node{librdf_new_node_from_uri_string(world(), bytes(std::string(example) + local_name))};
}

Node Application::literal(const std::string& text) const {
  return Node{librdf_new_node_from_literal(world(), bytes(text), nullptr, 0)};
}

Query Application::query(const std::string& text, const std::string& language) const {
  const bool is_sparql = language.starts_with("sparql") || language == "ldscript";
  return Query{librdf_new_query(world(), language.c_str(), nullptr,
                                bytes(is_sparql ? with_prefix("PREFIX", " ", text) : text), nullptr)};
}

Results Application::execute(const Query& query) const {
  return Results{query ? librdf_model_query_execute(model(), query.get()) : nullptr};
}

Rows Application::rows(const Query& query) {
  const Results results = execute(query);
  if (!results) throw std::runtime_error(take_log());
  if (librdf_query_results_is_graph(results.get()) != 0) return triples_of(results.get());
  if (librdf_query_results_is_boolean(results.get()) == 0) return take_rows(results.get());
  return {librdf_query_results_get_boolean(results.get()) > 0 ? "true" : "false"};
}

Rows Application::rows(const std::string& text, const std::string& language) {
  return rows(query(text, language));
}

std::string Application::failure(const std::string& text, const std::string& language) {
  take_log();
  if (execute(query(text, language))) throw std::runtime_error("this did not fail: " + text);
  return take_log();
}

std::string Application::take_log() { return std::exchange(log_, {}); }

}  // namespace host_test
