#include "plugin/host/query.h"

#include <algorithm>
#include <array>
#include <utility>

#include "plugin/host/redirection.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

using languages::Signature;
using redland::fields;
using redland::made;

QueryState*& state_slot(rasqal_query* query) { return *static_cast<QueryState**>(fields(query).context); }

int init(rasqal_query* query, const char* /*name*/) {
  redland::Query& own = fields(query);
  return logged(own.world, nullptr, 1, [&] {
    auto state = std::make_unique<QueryState>();
    state->world = World::of(own.world);
    state->language = &languages::language_named(own.language->description.names[0]);
    // Without one, a limit that is set before the query is prepared would be lost.
    own.modifier = made(redland::rasqal_new_solution_modifier(query, nullptr, nullptr, nullptr, -1, -1));
    state_slot(query) = state.release();
    return 0;
  });
}

void terminate(rasqal_query* query) {
  if (fields(query).context == nullptr) return;
  const std::unique_ptr<QueryState> state(state_slot(query));
  if (state) state->world->dispose(state->request);
}

void declare_dataset(rasqal_query* query, const std::vector<Value>& names, rasqal_data_graph_flags role) {
  rasqal_world* world = fields(query).world;
  for (const Value& name : names) {
    const redland::Uri uri = redland::new_uri(rasqal_world_get_raptor(world), name.text());
    rasqal_data_graph* graph = made(rasqal_new_data_graph_from_uri(
        world, uri.get(), role == RASQAL_DATA_GRAPH_NAMED ? uri.get() : nullptr, role, nullptr, nullptr,
        nullptr));
    if (rasqal_query_add_data_graph(query, graph) != 0) throw std::bad_alloc();
    state_slot(query)->from_graphs.push_back(graph);
  }
}

/// Fills in what Rasqal's accessors read.
void declare(rasqal_query* query, const Signature& signature) {
  constexpr std::array verbs{RASQAL_QUERY_VERB_SELECT, RASQAL_QUERY_VERB_ASK, RASQAL_QUERY_VERB_CONSTRUCT,
                             RASQAL_QUERY_VERB_DESCRIBE, RASQAL_QUERY_VERB_UPDATE};
  redland::Query& own = fields(query);
  own.verb = verbs.at(static_cast<std::size_t>(signature.form));
  for (const std::string& name : signature.columns) {
    if (rasqal_query_add_variable(query, redland::new_variable(own.variables, name).get()) != 0)
      throw std::bad_alloc();
  }
  for (const std::string& name : signature.other_variables) redland::new_variable(own.variables, name);
  for (const auto& [prefix, iri] : signature.prefixes) {
    redland::Uri uri = redland::new_uri(rasqal_world_get_raptor(own.world), iri);
    redland::Text name = prefix.empty() ? nullptr : redland::new_text(prefix);
    rasqal_query_add_prefix(query, made(rasqal_new_prefix(own.world, name.release(), uri.release())));
  }
  declare_dataset(query, signature.dataset.default_graphs, RASQAL_DATA_GRAPH_BACKGROUND);
  declare_dataset(query, signature.dataset.named_graphs, RASQAL_DATA_GRAPH_NAMED);
  if (signature.distinct || signature.reduced) rasqal_query_set_distinct(query, signature.distinct ? 1 : 2);
  if (signature.wildcard) rasqal_query_set_wildcard(query, 1);
  const auto& [offset, limit] = signature.window;
  if (limit && rasqal_query_get_limit(query) < 0) rasqal_query_set_limit(query, static_cast<int>(*limit));
  if (offset != 0 && rasqal_query_get_offset(query) < 0)
    rasqal_query_set_offset(query, static_cast<int>(offset));
}

int prepare(rasqal_query* query) {
  redland::Query& own = fields(query);
  return logged(own.world, own.base_uri, 1, [&] {
    redirect_calls_of_new_objects();
    QueryState& state = *state_slot(query);
    World& world = *state.world;
    if (own.text == nullptr) throw Failure("the query has no text");
    // Rasqal has added a space and two zero bytes.
    const std::string_view text(redland::chars(own.text), own.padded_text_size - 3);
    world.run(
        [&] {
          world.get_ready();
          const languages::CompileContext compile_context = world.connection().compile_context(
              world.request_options(own.features[RASQAL_FEATURE_NO_NET] != 0));
          state.request = state.language->prepare(compile_context, text, redland::text_of(own.base_uri));
        },
        own.base_uri);
    declare(query, state.request->signature());
    return 0;
  });
}

/// A description wants each name in a list that ends in null, and that outlives the world.
const char* const* name_list(std::size_t index) {
  static const auto* const lists = [] {
    auto* all = new std::vector<std::array<const char*, 2>>;
    for (const languages::Language& language : languages::all_languages())
      all->push_back({language.name, nullptr});
    return all;
  }();
  return (*lists)[index].data();
}

using OwnedLanguage = redland::Owned<void, rasqal_free_memory>;

}  // namespace

void register_languages(World& world) {
  raptor_sequence* registered = fields(world.rasqal()).languages;
  std::vector<OwnedLanguage> stock;
  while (raptor_sequence_size(registered) != 0) stock.emplace_back(raptor_sequence_unshift(registered));

  const std::span<const languages::Language> all = languages::all_languages();
  for (std::size_t index = 0; index < all.size(); ++index) {
    redland::Language& added = *made(
        redland::rasqal_query_language_register_factory(world.rasqal(), [](redland::Language* language) {
          language->description = {.names = name_list(0), .label = ""};
          return 0;
        }));
    const auto replaced =
        std::ranges::find(stock, std::string_view(all[index].name), [](const OwnedLanguage& language) {
          return static_cast<redland::Language*>(language.get())->description.names[0];
        });
    if (replaced != stock.end()) {
      added.description = static_cast<redland::Language*>(replaced->get())->description;
      added.write_escaped = static_cast<redland::Language*>(replaced->get())->write_escaped;
      world.retired_languages.push_back(std::move(*replaced));
      stock.erase(replaced);
    }
    added.description.names = name_list(index);
    added.description.names_count = 1;
    added.description.label = all[index].label;
    added.context_size = sizeof(void*);
    added.init = init;
    added.terminate = terminate;
    added.prepare = prepare;
    if (index == 0) added.finish = [](redland::Language* language) { World::detach(language->world); };
  }
  for (OwnedLanguage& language : stock) redland::append(registered, std::move(language));
}

QueryState* state_of(rasqal_query* query) {
  return query != nullptr && fields(query).language->init == init ? state_slot(query) : nullptr;
}

redland::OwnedQuery new_stock_query(rasqal_world* world) {
  return redland::OwnedQuery{made(rasqal_new_query(world, "laqrs", nullptr))};
}

rasqal_query* as_stock_query(rasqal_query* query) noexcept {
  QueryState* state = state_of(query);
  if (state == nullptr || !state->request) return query;
  redland::Query& own = fields(query);
  if (!state->stock_twin) {
    state->stock_twin = logged(own.world, nullptr, nullptr, [&] { return new_stock_query(own.world); });
    if (!state->stock_twin) return query;
    redland::World& world = fields(own.world);
    const raptor_log_handler handler = std::exchange(world.log_handler, [](void*, raptor_log_message*) {});
    rasqal_query_prepare(state->stock_twin.get(), own.text, own.base_uri);
    world.log_handler = handler;
    for (rasqal_data_graph* graph : redland::items<rasqal_data_graph>(own.data_graphs)) {
      if (std::ranges::count(state->from_graphs, graph) != 0) continue;
      rasqal_query_add_data_graph(state->stock_twin.get(), rasqal_new_data_graph_from_data_graph(graph));
    }
  }
  return fields(state->stock_twin.get()).failed != 0 ? query : state->stock_twin.get();
}

}  // namespace rasqal_ext::host
