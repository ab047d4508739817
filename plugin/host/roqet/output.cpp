#include "plugin/host/roqet/output.h"

#include <array>
#include <cstdio>
#include <optional>
#include <string>

#include "plugin/host/failed_output.h"
#include "plugin/host/graph_results.h"
#include "plugin/host/results.h"
#include "plugin/host/roqet/choices.h"
#include "plugin/host/roqet/destination.h"
#include "plugin/host/roqet/messages.h"
#include "plugin/host/roqet/terminal_view.h"
#include "plugin/host/run.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host::roqet {
namespace {

using redland::fields;

/// roqet prints one result.
struct Printing {
  bool has_chosen_format = false;
  /// roqet has nothing left to print.
  bool is_done = false;
  std::string syntax;
  rasqal_query_results* results = nullptr;
  std::optional<RdfOutput> graph;
};

Printing& printing() {
  static auto* const only = new Printing;
  return *only;
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail_to_write();
}

/// A failure is logged, and ends the results.
template <class Body>
bool attempt(rasqal_query_results* results, Body body) {
  const bool has_worked = logged(fields(results).world, nullptr, false, [&] { return body(), true; });
  if (!has_worked) fields(results).failed = 1;
  return has_worked;
}

bool is_bare_text(rasqal_query_results* results) {
  const Run* run = run_of(results);
  return run != nullptr && run->is_text() && choices().format.empty() && !choices().only_counts;
}

void print_text(rasqal_query_results* results) {
  for (; rasqal_query_results_finished(results) == 0; rasqal_query_results_next(results)) {
    const std::string text = redland::to_value(rasqal_query_results_get_binding_value(results, 0)).lexical();
    print(text);
    if (!text.empty() && !text.ends_with('\n')) print("\n");
  }
}

Shape shape_of(rasqal_query_results* results) {
  if (rasqal_query_results_is_graph(results) != 0) return Shape::Graph;
  if (rasqal_query_results_is_boolean(results) != 0) return Shape::Boolean;
  const Run* run = run_of(results);
  return run != nullptr && run->is_text() ? Shape::Text : Shape::Rows;
}

/// This is the first thing that roqet asks of a result. One that is printed here passes for rows.
int begin_result(rasqal_query_results* results) noexcept {
  bool& is_done = printing().is_done = true;
  attempt(results, [&] {
    const Shape shape = shape_of(results);
    begin_output();
    require_fitting_format(fields(results).world, shape);
    if (shape == Shape::Text || !choices().is_for_people()) {
      is_done = false;
    } else if (!show_to_person(results, print)) {
      fields(results).failed = 1;
    }
  });
  return is_done ? 1 : rasqal_query_results_is_bindings(results);
}

int is_graph_syntax(raptor_world* world, const char* syntax) {
  return documents::can_write(world, syntax) ? 1 : 0;
}

/// roqet asks for a reader when it checks the format that it is to write.
int check_format(rasqal_world* world, const char* name, raptor_uri* uri, const char* media_type,
                 int /*flags*/) {
  printing().has_chosen_format = true;
  return rasqal_query_results_formats_check2(world, name, uri, media_type, 0) != 0 ||
         documents::can_write(rasqal_world_get_raptor(world), name);
}

/// Its help would list what Raptor can read as what it can write.
const raptor_syntax_description* graph_syntax(raptor_world* world, unsigned index) {
  static constexpr std::array<const char*, 4> names{"trig", nullptr, "jsonld", nullptr};
  static constexpr std::array<raptor_syntax_description, 2> own{
      {{.names = names.data(), .names_count = 1, .label = "TriG"},
       {.names = &names[2], .names_count = 1, .label = "JSON-LD 1.1"}}};
  unsigned count = 0;
  while (raptor_world_get_serializer_description(world, count) != nullptr) ++count;
  if (index < count) return raptor_world_get_serializer_description(world, index);
  return index - count < own.size() ? &own[index - count] : nullptr;
}

/// The serializer that roqet gets is never given a statement, so it writes nothing.
raptor_serializer* new_serializer(raptor_world* world, const char* syntax) noexcept {
  printing().syntax = syntax;  // no name is long enough to allocate
  return raptor_new_serializer(world, "ntriples");
}

int ignore_statement(raptor_serializer* /*serializer*/, raptor_statement* /*statement*/) { return 0; }

raptor_statement* print_statement(rasqal_query_results* results) noexcept {
  Printing& state = printing();
  raptor_statement* statement = nullptr;
  state.results = results;
  const bool has_worked = attempt(results, [&] {
    if (!state.graph) {
      // Unless it is asked for more, an update shows its default graph.
      const Run* run = run_of(results);
      const bool may_be_quads = !state.has_chosen_format && run != nullptr && !run->is_update();
      state.graph.emplace(results, may_be_quads ? "nquads" : state.syntax, print);
    }
    statement = current_statement(results);
    if (statement != nullptr) state.graph->write(*statement);
  });
  return has_worked ? statement : nullptr;
}

/// After a failure the document stays unfinished.
int finish_graph(raptor_serializer* serializer) noexcept {
  Printing& state = printing();
  if (state.graph && fields(state.results).failed == 0) {
    attempt(state.results, [&] { state.graph->writer().finish(); });
  }
  state.graph.reset();
  return raptor_serializer_serialize_end(serializer);
}

/// A result that is a document is printed as it is, which leaves roqet no row to print.
int has_no_row(rasqal_query_results* results) noexcept {
  if (is_bare_text(results)) attempt(results, [&] { print_text(results); });
  return rasqal_query_results_finished(results);
}

int print_formatted(raptor_iostream* output, rasqal_query_results_formatter* formatter,
                    rasqal_query_results* results, raptor_uri* base) noexcept {
  if (printing().is_done) return fields(results).failed;
  if (is_bare_text(results)) return has_no_row(results), fields(results).failed;
  const int status = rasqal_query_results_formatter_write(output, formatter, results, base);
  if (status != 0) fields(results).failed = 1;
  return status;
}

int next_row(rasqal_query_results* results) noexcept {
  if (std::ferror(stdout) != 0) attempt(results, fail_to_write);
  return rasqal_query_results_next(results);
}

void free_results(rasqal_query_results* results) noexcept {
  if (fields(results).failed == 0 && (std::fflush(stdout) != 0 || std::ferror(stdout) != 0))
    attempt(results, fail_to_write);
  if (fields(results).failed == 0 && !has_logged_error()) attempt(results, commit_output);
  if (const Run* run = run_of(results); run != nullptr && run->violations() != 0 && fails_on_violation()) {
    logged(fields(results).world, fields(run->query()).base_uri, false,
           [count = run->violations()]() -> bool {
             throw Failure("the data has " + std::to_string(count) +
                           (count == 1 ? " violation" : " violations"));
           });
  }
  rasqal_free_query_results(results);
}

}  // namespace

std::vector<Redirection> output_calls() {
  return {
      redirection("rasqal_query_results_is_bindings", begin_result, ""),
      redirection("rasqal_query_results_formats_check2", check_format, ""),
      redirection("raptor_world_is_serializer_name", is_graph_syntax, ""),
      redirection("raptor_world_get_parser_description", graph_syntax, ""),
      redirection("raptor_new_serializer", new_serializer, ""),
      redirection("rasqal_query_results_get_triple", print_statement, ""),
      redirection("raptor_serializer_serialize_statement", ignore_statement, ""),
      redirection("raptor_serializer_serialize_end", finish_graph, ""),
      redirection("rasqal_query_results_formatter_write", print_formatted, ""),
      redirection("rasqal_query_results_finished", has_no_row, ""),
      redirection("rasqal_query_results_next", next_row, ""),
      redirection("rasqal_free_query_results", free_results, ""),
  };
}

}  // namespace rasqal_ext::host::roqet
