#include "plugin/host/hooks.h"

#include <algorithm>
#include <iterator>
#include <vector>

#include "plugin/host/query.h"
#include "plugin/host/redirection.h"
#include "plugin/host/repairs.h"
#include "plugin/host/result_formats.h"
#include "plugin/host/results.h"
#include "plugin/redland/layouts.h"
#include "plugin/storage/indexed/indexed_module.h"

namespace rasqal_ext::host {
namespace {

constexpr unsigned known_rasqal = 933;
constexpr unsigned known_redland = 10017;

int open_world(rasqal_world* world) {
  if (const int status = rasqal_world_open(world); status != 0) return status;
  return logged(world, nullptr, 1, [&] {
    attach(world);
    return 0;
  });
}

/// Rasqal opens a world at its first use, by a call inside itself.
rasqal_query* new_query(rasqal_world* world, const char* language, const unsigned char* language_uri) {
  return world != nullptr && open_world(world) == 0 ? rasqal_new_query(world, language, language_uri)
                                                    : nullptr;
}

/// librdf makes this call for each of its worlds, whereas it calls a module for the first only.
int set_triples_source(rasqal_world* world, rasqal_triples_source_factory_register_fn describe, void* data) {
  if (world == nullptr || open_world(world) != 0) return 1;
  if (owner_of(reinterpret_cast<void*>(describe)) == Owner::Librdf) {
    storage::register_indexed_storage(static_cast<librdf_world*>(data));
    forward_log(world, static_cast<librdf_world*>(data));
    // librdf has just loaded its storage modules.
    logged(world, nullptr, false, [] { return install_hooks(), true; });
  }
  return rasqal_set_triples_source_factory(world, describe, data);
}

/// A call that reads a syntax tree, which the plugin's queries do not keep in Rasqal's form.
template <auto function>
struct OnStockQuery;
template <class Result, class... Rest, Result (*function)(rasqal_query*, Rest...)>
struct OnStockQuery<function> {
  static Result call(rasqal_query* query, Rest... rest) { return function(as_stock_query(query), rest...); }
};

int write_query(raptor_iostream* output, rasqal_query* query, raptor_uri* format, raptor_uri* base) {
  rasqal_query* stock = as_stock_query(query);
  if (state_of(stock) == nullptr) return rasqal_query_write(output, stock, format, base);
  const unsigned char* text = redland::fields(query).text;
  return text == nullptr || raptor_iostream_string_write(text, output) != 0 ||
         raptor_iostream_write_byte('\n', output) != 0;
}

#define ON_STOCK_QUERY(function) redirection(#function, OnStockQuery<function>::call)

std::vector<Redirection> redirections() {
  std::vector<Redirection> all{
      redirection("rasqal_world_open", open_world),
      redirection("rasqal_new_query", new_query),
      redirection("rasqal_set_triples_source_factory", set_triples_source),
      redirection("rasqal_query_execute", execute),
      redirection("rasqal_query_results_get_binding_name", column_name),
      redirection("rasqal_query_write", write_query),
      ON_STOCK_QUERY(rasqal_query_print),
      ON_STOCK_QUERY(rasqal_query_get_query_graph_pattern),
      ON_STOCK_QUERY(rasqal_query_get_graph_pattern_sequence),
      ON_STOCK_QUERY(rasqal_query_get_graph_pattern),
      ON_STOCK_QUERY(rasqal_query_get_triple_sequence),
      ON_STOCK_QUERY(rasqal_query_get_triple),
      ON_STOCK_QUERY(rasqal_query_get_construct_triples_sequence),
      ON_STOCK_QUERY(rasqal_query_get_construct_triple),
      ON_STOCK_QUERY(rasqal_query_get_describe_sequence),
      ON_STOCK_QUERY(rasqal_query_get_order_conditions_sequence),
      ON_STOCK_QUERY(rasqal_query_get_order_condition),
      ON_STOCK_QUERY(rasqal_query_get_group_conditions_sequence),
      ON_STOCK_QUERY(rasqal_query_get_group_condition),
      ON_STOCK_QUERY(rasqal_query_get_having_conditions_sequence),
      ON_STOCK_QUERY(rasqal_query_get_having_condition),
      ON_STOCK_QUERY(rasqal_query_get_bindings_variables_sequence),
      ON_STOCK_QUERY(rasqal_query_get_bindings_variable),
      ON_STOCK_QUERY(rasqal_query_get_bindings_rows_sequence),
      ON_STOCK_QUERY(rasqal_query_get_bindings_row),
      ON_STOCK_QUERY(rasqal_query_get_update_operations_sequence),
      ON_STOCK_QUERY(rasqal_query_get_update_operation),
  };
  std::ranges::copy(repairs(), std::back_inserter(all));
  return all;
}

#undef ON_STOCK_QUERY

}  // namespace

std::string version_mismatch() {
  if (rasqal_version_decimal == known_rasqal && librdf_version_decimal == known_redland) return {};
  return std::string(
             "rasqal-ext is not loaded: it relies on the layouts of Rasqal 0.9.33 and Redland 1.0.17, and "
             "this is Rasqal ") +
         rasqal_version_string + " with Redland " + librdf_version_string;
}

void install_hooks() {
  // Never destroyed: a host may prepare a query while the process exits.
  static const auto* const all = new std::vector(redirections());
  redirect_calls(*all);
}

void attach(rasqal_world* world) {
  if (World::of(world)) return;
  register_languages(*World::create(world));
  register_result_formats(world);
}

}  // namespace rasqal_ext::host
