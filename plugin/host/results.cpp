#include "plugin/host/results.h"

#include <algorithm>
#include <array>
#include <climits>
#include <iterator>
#include <utility>
#include <vector>

#include "datatypes/rebound.h"
#include "plugin/host/run.h"
#include "plugin/host/stock_engine.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

using redland::EngineStatus;
using redland::fields;
using redland::made;
using Form = languages::Signature::Form;

struct Cursor {
  std::unique_ptr<Run> run;
  redland::OwnedQuery stand_in;
  /// Of a graph result: the variables of its `?s ?p ?o` template, which each row sets.
  std::vector<redland::Variable> template_variables;
};

Cursor*& cursor_in(void* state) { return *static_cast<Cursor**>(state); }

rasqal_row* next_row(void* state, EngineStatus* status) {
  Cursor& cursor = *cursor_in(state);
  const redland::Query& query = fields(cursor.run->query());
  *status = EngineStatus::Failed;
  return logged(query.world, query.base_uri, nullptr, [&] {
    redland::OwnedRow row = cursor.run->next_row();
    for (std::size_t column = 0; row && column < cursor.template_variables.size(); ++column) {
      rasqal_variable_set_value(cursor.template_variables[column].get(),
                                rasqal_new_literal_from_literal(fields(row.get()).values[column]));
    }
    *status = row ? EngineStatus::Ok : EngineStatus::Finished;
    return row.release();
  });
}

int finish(void* state, EngineStatus* /*status*/) {
  const std::unique_ptr<Cursor> cursor(state != nullptr ? cursor_in(state) : nullptr);
  if (cursor && cursor->stand_in)
    state_of(cursor->run->query())->world->retired_stand_in = std::move(cursor->stand_in);
  return 0;
}

constexpr redland::Engine engine{
    .name = "rasqal-ext", .state_size = sizeof(void*), .next_row = next_row, .finish = finish};

/// Rasqal leaves a gap in a query's list for each freed result, and searches the list to free the next.
/// A query that is run many times would take quadratic time.
void close_gaps(raptor_sequence* results) {
  std::vector<void*> live;
  std::ranges::copy_if(redland::items<void>(results), std::back_inserter(live),
                       [](void* result) { return result != nullptr; });
  while (raptor_sequence_size(results) != 0) raptor_sequence_pop(results);
  for (void* result : live) raptor_sequence_push(results, result);
}

/// Rasqal would otherwise fetch every row before there is a cursor.
redland::OwnedResults new_streaming_results(rasqal_query* query) {
  close_gaps(fields(query).results);
  redland::Query& own = fields(query);
  const Rebound no_storing(own.store_results, 0);
  const Rebound no_distinct(own.projection, nullptr);
  const Rebound no_order(own.modifier, nullptr);
  return redland::OwnedResults{made(redland::rasqal_query_execute_with_engine(query, &engine))};
}

/// Booleans and graphs belong to a stand-in query: Rasqal has no results for an update, no triples
/// for DESCRIBE, and would count the triples of a CONSTRUCT against its LIMIT.
redland::OwnedResults new_stand_in_results(rasqal_world* world, bool is_graph, Cursor& cursor) {
  const redland::OwnedQuery& stand_in = cursor.stand_in = new_stock_query(world);
  redland::Query& query = fields(stand_in.get());
  query.prepared = 1;
  query.verb = is_graph ? RASQAL_QUERY_VERB_CONSTRUCT : RASQAL_QUERY_VERB_ASK;
  if (is_graph) {
    const auto term = [&](const char* name) {
      return redland::variable_literal(
          world, cursor.template_variables.emplace_back(redland::new_variable(query.variables, name)).get());
    };
    std::array terms{term("s"), term("p"), term("o")};
    query.constructs = redland::new_sequence<rasqal_triple, rasqal_free_triple>().release();
    redland::append(query.constructs,
                    redland::new_pattern(std::move(terms[0]), std::move(terms[1]), std::move(terms[2])));
  }
  return new_streaming_results(stand_in.get());
}

/// For an application that wants to rewind. Rasqal skips the offset in what is stored.
void store_all_rows(rasqal_query_results* results, Run& run, int offset) {
  redland::Sequence rows = redland::new_sequence<rasqal_row, rasqal_free_row>();
  for (int index = offset; redland::OwnedRow row = run.next_row(); ++index) {
    if (raptor_sequence_set_at(rows.get(), index, row.release()) != 0) throw std::bad_alloc();
  }
  fields(results).stored_rows = rows.release();
  rasqal_query_results_rewind(results);
}

redland::OwnedResults start(rasqal_query* query, DataOrigin origin, Caller caller) {
  const languages::Signature& signature = state_of(query)->request->signature();
  // Rasqal adds the two.
  rasqal_query_set_limit(
      query, std::min(rasqal_query_get_limit(query), INT_MAX - std::max(rasqal_query_get_offset(query), 0)));
  const bool is_select = signature.form == Form::Select;
  const bool is_graph =
      signature.form == Form::Update ? origin == DataOrigin::Files : signature.form != Form::Ask;

  auto cursor = std::make_unique<Cursor>(std::make_unique<Run>(query, origin));
  redland::OwnedResults results =
      is_select ? new_streaming_results(query) : new_stand_in_results(fields(query).world, is_graph, *cursor);
  Run& run = *cursor->run;
  redland::Results& own = fields(results.get());
  for (const std::string& name : signature.columns) redland::new_variable(own.columns, name);
  for (const redland::Variable& variable : cursor->template_variables)
    redland::new_variable(own.columns, redland::chars(variable->name));
  cursor_in(own.engine_state) = cursor.release();
  own.has_columns = 1;
  own.width = static_cast<int>(signature.columns.size());
  // The run has skipped the offset, which Rasqal would do again.
  const int skipped = is_select ? static_cast<int>(window_of(query).offset) : 0;
  own.rows_seen = skipped;
  if (fields(query).store_results != 0 ||
      (caller == Caller::MayRewind && (signature.ordered || rasqal_query_get_distinct(query) != 0))) {
    store_all_rows(results.get(), run, skipped);
    if (own.finished != 0) own.rows_seen = skipped;
  }
  return results;
}

}  // namespace

rasqal_query_results* execute_for(Caller caller, rasqal_query* query) noexcept {
  const QueryState* state = state_of(query);
  if (state == nullptr) return rasqal_query_execute(query);
  if ((!state->request && !state->refusal) || fields(query).failed != 0) return nullptr;
  return logged(fields(query).world, fields(query).base_uri, nullptr, [&] {
    const DataOrigin origin = data_origin(query, state->world->settings);
    return runs_on_stock(query, origin) ? rasqal_query_execute(query)
                                        : start(query, origin, caller).release();
  });
}

Run* run_of(rasqal_query_results* results) noexcept {
  if (results == nullptr || fields(results).engine != &engine) return nullptr;
  return cursor_in(fields(results).engine_state)->run.get();
}

rasqal_query* query_of(rasqal_query_results* results) noexcept {
  const Run* run = run_of(results);
  return run != nullptr ? run->query() : rasqal_query_results_get_query(results);
}

const unsigned char* column_name(rasqal_query_results* results, int column) noexcept {
  if (run_of(results) == nullptr) return rasqal_query_results_get_binding_name(results, column);
  if (column < 0 || column >= fields(results).width || rasqal_query_results_is_bindings(results) == 0)
    return nullptr;
  return redland::rasqal_variables_table_get(fields(results).columns, column)->name;
}

}  // namespace rasqal_ext::host
