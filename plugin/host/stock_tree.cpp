#include "plugin/host/stock_tree.h"

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>
#include <vector>

#include "datatypes/rebound.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

using redland::fields;
using redland::items;
using redland::made;

/// Rasqal's parser would warn of what the plugin has already accepted, or refused in its own words.
[[nodiscard]] Rebound<raptor_log_handler> silence(rasqal_world* world) {
  return {fields(world).log_handler, [](void*, raptor_log_message*) {}};
}

/// Rasqal has one parser, which the name given to `init` restricts. Only LAQRS still leads to it.
redland::OwnedQuery new_stock_sparql_query(rasqal_world* world) {
  redland::OwnedQuery query = new_stock_query(world);
  redland::Query& own = fields(query.get());
  std::memset(own.context, 0, own.language->context_size);
  own.language->init(query.get(), "sparql");
  return query;
}

/// What Rasqal's parser leaves in `query` is what it would leave in a query of its own.
bool run_stock_parser(rasqal_query* query) {
  redland::Query& own = fields(query);
  const redland::OwnedQuery lender = new_stock_sparql_query(own.world);
  const Rebound parser_state(own.context, fields(lender.get()).context);
  return fields(lender.get()).language->prepare(query) == 0;
}

/// Keeps a list as the application knows it, and lets the parser fill one that is thrown away.
template <class Item, auto release>
class SetAside {
 public:
  explicit SetAside(raptor_sequence*& list) : substitution_(list, scratch_.get()) {}

 private:
  redland::Sequence scratch_ = redland::new_sequence<Item, release>();
  Rebound<raptor_sequence*> substitution_;
};

using OwnedProjection = redland::Owned<redland::Projection, redland::rasqal_free_projection>;

/// The application may hold the list of columns, or have changed it. Its variables are the tree's already.
void restore(redland::Query& query, OwnedProjection declared) {
  if (!declared) return;
  if (query.projection == nullptr) {
    query.projection = declared.release();
    return;
  }
  if (declared->variables != nullptr) std::swap(query.projection->variables, declared->variables);
  query.projection->wildcard = declared->wildcard;
  query.projection->distinct = declared->distinct;
}

void print(raptor_sequence* sequence, FILE* file) {
  if (sequence != nullptr) raptor_sequence_print(sequence, file);
  std::fputc('\n', file);
}

}  // namespace

redland::OwnedQuery new_stock_query(rasqal_world* world) {
  return redland::OwnedQuery{made(rasqal_new_query(world, "laqrs", nullptr))};
}

/// A parser that fails leaves its query in pieces, so it tries on another first.
bool StockTree::is_readable() {
  if (is_readable_) return *is_readable_;
  const redland::Query& own = fields(query_);
  const Rebound same_labels_again(fields(own.world).blank_labels, {});
  const redland::OwnedQuery trial = new_stock_sparql_query(own.world);
  return is_readable_.emplace(rasqal_query_prepare(trial.get(), own.text, own.base_uri) == 0);
}

bool StockTree::make_instead() {
  const auto quiet = silence(fields(query_).world);
  return is_made_ = is_readable() && run_stock_parser(query_);
}

bool StockTree::make() {
  redland::Query& own = fields(query_);
  const auto quiet = silence(own.world);
  if (is_made_ || !is_readable()) return is_made_;
  const int limit = rasqal_query_get_limit(query_);
  const int offset = rasqal_query_get_offset(query_);
  const SetAside<rasqal_data_graph, rasqal_free_data_graph> data_graphs(own.data_graphs);
  const SetAside<rasqal_prefix, rasqal_free_prefix> prefixes(own.prefixes);
  OwnedProjection declared{std::exchange(own.projection, nullptr)};
  is_made_ = run_stock_parser(query_) && redland::rasqal_query_prepare_common(query_) == 0;
  if (!is_made_) throw std::bad_alloc();
  restore(own, std::move(declared));
  if (own.modifier == nullptr) own.modifier = new_modifier(query_);
  rasqal_query_set_limit(query_, limit);
  rasqal_query_set_offset(query_, offset);
  return true;
}

void StockTree::hand_out() {
  if (!as_handed_out_ && make()) as_handed_out_ = description();
}

bool StockTree::has_service(bool (*is_sought)(std::string_view endpoint)) {
  const auto visit = [](rasqal_query*, rasqal_graph_pattern* pattern, void* test) {
    const rasqal_literal* endpoint = rasqal_graph_pattern_get_service(pattern);
    if (endpoint == nullptr) return 0;
    const bool is_iri = endpoint->type == RASQAL_LITERAL_URI;
    return (*static_cast<decltype(is_sought)*>(test))(is_iri ? redland::text_of(endpoint->value.uri) : "")
               ? 1
               : 0;
  };
  rasqal_graph_pattern* pattern = make() ? rasqal_query_get_query_graph_pattern(query_) : nullptr;
  return pattern != nullptr &&
         rasqal_graph_pattern_visit(query_, pattern, visit, static_cast<void*>(&is_sought)) != 0;
}

/// All of the tree that the plugin could not follow a change of.
std::string StockTree::description() const {
  redland::Query& own = fields(query_);
  char* characters = nullptr;
  std::size_t size = 0;
  redland::Owned<FILE, std::fclose> file{made(open_memstream(&characters, &size))};
  // A variable prints its value, which is no part of the tree.
  std::vector<std::pair<rasqal_variable*, rasqal_literal*>> values;
  for (rasqal_variable* variable : items<rasqal_variable>(rasqal_query_get_all_variable_sequence(query_)))
    values.emplace_back(variable, variable->value);
  for (const auto& [variable, value] : values) variable->value = nullptr;
  for (const auto part :
       {rasqal_query_get_bound_variable_sequence, rasqal_query_get_describe_sequence,
        rasqal_query_get_triple_sequence, rasqal_query_get_construct_triples_sequence,
        rasqal_query_get_order_conditions_sequence, rasqal_query_get_group_conditions_sequence,
        rasqal_query_get_having_conditions_sequence, rasqal_query_get_update_operations_sequence}) {
    print(part(query_), file.get());
  }
  if (own.pattern != nullptr) rasqal_graph_pattern_print(own.pattern, file.get());
  if (own.bindings != nullptr) redland::rasqal_bindings_print(own.bindings, file.get());
  for (const auto& [variable, value] : values) variable->value = value;
  file.reset();
  const redland::Owned<char, std::free> text{made(characters)};
  return {text.get(), size};
}

redland::Modifier* new_modifier(rasqal_query* query) {
  return made(redland::rasqal_new_solution_modifier(query, nullptr, nullptr, nullptr, -1, -1));
}

}  // namespace rasqal_ext::host
