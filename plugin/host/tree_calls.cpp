#include "plugin/host/tree_calls.h"

#include <algorithm>
#include <string>

#include "ldscript/syntax/source_text.h"
#include "plugin/host/query.h"
#include "plugin/redland/layouts.h"

namespace rasqal_ext::host {
namespace {

using redland::fields;

/// Null unless the plugin has prepared the query.
QueryState* prepared_state(rasqal_query* query) {
  QueryState* state = state_of(query);
  return state != nullptr && state->request ? state : nullptr;
}

void hand_out_tree(rasqal_query* query) noexcept {
  if (QueryState* state = prepared_state(query))
    logged(fields(query).world, nullptr, false, [&] { return state->tree.hand_out(), true; });
}

template <auto function>
struct WithTree;
template <class Result, class... Rest, Result (*function)(rasqal_query*, Rest...)>
struct WithTree<function> {
  static Result call(rasqal_query* query, Rest... rest) {
    hand_out_tree(query);
    return function(query, rest...);
  }
};

/// Rasqal's own is deprecated.
void visit_patterns(rasqal_query* query, rasqal_graph_pattern_visit_fn visit, void* data) {
  WithTree<rasqal_query_graph_pattern_visit2>::call(query, visit, data);
}

/// False for a query that has only the plugin's tree.
bool has_tree(rasqal_query* query) noexcept {
  QueryState* state = prepared_state(query);
  return state == nullptr || logged(fields(query).world, nullptr, false, [&] { return state->tree.make(); });
}

int print_query(rasqal_query* query, FILE* file) {
  has_tree(query);
  return rasqal_query_print(query, file);
}

/// The text that the application gave, with the modifiers that it has set since.
std::string current_text(rasqal_query* query, const languages::Signature& signature) {
  std::string text(syntax::checked_text(text_of(query)));
  if (!signature.spans) return text;
  const auto replace = [&](syntax::ModifierSpans::Span span, const std::string& words) {
    text.replace(span.begin, span.end - span.begin, words + " ");
  };
  if (const algebra::Window window = window_of(query); window != signature.window) {
    replace(signature.spans->window,
            (window.limit ? " LIMIT " + std::to_string(*window.limit) : "") +
                (window.offset != 0 ? " OFFSET " + std::to_string(window.offset) : ""));
  }
  if (const std::optional<bool> distinct = changed_distinct(query))
    replace(signature.spans->distinct, *distinct ? " DISTINCT" : "");
  return text;
}

int write_query(raptor_iostream* output, rasqal_query* query, raptor_uri* format, raptor_uri* base) {
  if (has_tree(query)) return rasqal_query_write(output, query, format, base);
  return logged(fields(query).world, nullptr, 1, [&] {
    const std::string text = current_text(query, state_of(query)->request->signature()) + "\n";
    return raptor_iostream_counted_string_write(text.data(), text.size(), output);
  });
}

}  // namespace

#define WITH_TREE(function) redirection(#function, WithTree<function>::call)

std::vector<Redirection> tree_calls() {
  return {
      redirection("rasqal_query_print", print_query),
      redirection("rasqal_query_write", write_query),
      redirection("rasqal_query_graph_pattern_visit", visit_patterns),
      WITH_TREE(rasqal_query_graph_pattern_visit2),
      WITH_TREE(rasqal_query_get_query_graph_pattern),
      WITH_TREE(rasqal_query_get_graph_pattern_sequence),
      WITH_TREE(rasqal_query_get_graph_pattern),
      WITH_TREE(rasqal_query_get_triple_sequence),
      WITH_TREE(rasqal_query_get_triple),
      WITH_TREE(rasqal_query_get_anonymous_variable_sequence),
      WITH_TREE(rasqal_query_get_construct_triples_sequence),
      WITH_TREE(rasqal_query_get_construct_triple),
      WITH_TREE(rasqal_query_get_describe_sequence),
      WITH_TREE(rasqal_query_get_order_conditions_sequence),
      WITH_TREE(rasqal_query_get_order_condition),
      WITH_TREE(rasqal_query_get_group_conditions_sequence),
      WITH_TREE(rasqal_query_get_group_condition),
      WITH_TREE(rasqal_query_get_having_conditions_sequence),
      WITH_TREE(rasqal_query_get_having_condition),
      WITH_TREE(rasqal_query_get_bindings_variables_sequence),
      WITH_TREE(rasqal_query_get_bindings_variable),
      WITH_TREE(rasqal_query_get_bindings_rows_sequence),
      WITH_TREE(rasqal_query_get_bindings_row),
      WITH_TREE(rasqal_query_get_update_operations_sequence),
      WITH_TREE(rasqal_query_get_update_operation),
  };
}

#undef WITH_TREE

}  // namespace rasqal_ext::host
