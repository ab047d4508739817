#include "plugin/host/roqet/terminal_view.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include "plugin/documents/rdf_writer.h"
#include "plugin/documents/terminal/terminal.h"
#include "plugin/host/graph_results.h"
#include "plugin/host/result_formats.h"
#include "plugin/host/results.h"
#include "plugin/host/roqet/choices.h"
#include "plugin/host/run.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host::roqet {
namespace {

using redland::as_written;
using redland::fields;

std::size_t terminal_width() {
  constexpr std::size_t usual = 80;
  winsize size{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col != 0 ? size.ws_col : usual;
}

bool show_graph(rasqal_query_results* results, Prefixes prefixes, const TextSink& sink) {
  const std::shared_ptr<World> world = World::of(fields(results).world);
  documents::RdfWriter graph(
      world->connection().private_world(),
      {.syntax = "trig", .prefixes = std::move(prefixes), .sink = sink, .is_awaited = true});
  if (Run* run = run_of(results)) run->give_named_graphs();
  while (const raptor_statement* statement = current_statement(results)) {
    graph.write(as_written(statement->subject), as_written(statement->predicate),
                as_written(statement->object), as_written(statement->graph));
    if (rasqal_query_results_next_triple(results) != 0) break;
  }
  if (fields(results).failed != 0) return false;
  return graph.finish(), true;
}

}  // namespace

bool show_to_person(rasqal_query_results* results, const TextSink& sink) {
  const Run* run = run_of(results);
  Prefixes prefixes =
      prefixes_of(results, run != nullptr ? state_of(run->query())->request->signature().predeclared_prefixes
                                          : Prefixes());
  if (rasqal_query_results_is_graph(results) != 0) return show_graph(results, std::move(prefixes), sink);
  // An update of a store has worked, and has nothing to show.
  if (run != nullptr && run->is_update()) return true;
  const bool is_report = run != nullptr && choices().validates();
  const bool conforms = is_report && rasqal_query_results_finished(results) != 0;
  if (!conforms &&
      !write_rows(results, *documents::new_terminal_table(sink, std::move(prefixes), terminal_width())))
    return false;
  if (fields(results).failed != 0) return false;
  if (is_report) sink(conforms ? "The data conforms.\n" : "The data does not conform.\n");
  return true;
}

}  // namespace rasqal_ext::host::roqet
