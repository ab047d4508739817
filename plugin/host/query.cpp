#include "plugin/host/query.h"

#include <algorithm>
#include <array>
#include <utility>

#include "plugin/host/redirection.h"
#include "plugin/host/roqet/choices.h"
#include "plugin/host/roqet/preparation.h"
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
    own.modifier = new_modifier(query);
    // As in Rasqal's own SPARQL, whose engine may yet run the query.
    own.compare_flags = RASQAL_COMPARE_XQUERY;
    state_slot(query) = new QueryState(query);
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
    state_slot(query)->from_graphs.emplace_back(rasqal_new_data_graph_from_data_graph(graph));
  }
}

/// Fills in what Rasqal's accessors read.
void declare(rasqal_query* query, const Signature& signature) {
  constexpr std::array verbs{RASQAL_QUERY_VERB_SELECT, RASQAL_QUERY_VERB_ASK, RASQAL_QUERY_VERB_CONSTRUCT,
                             RASQAL_QUERY_VERB_DESCRIBE, RASQAL_QUERY_VERB_UPDATE};
  redland::Query& own = fields(query);
  own.verb = verbs.at(static_cast<std::size_t>(signature.form));
  for (const std::string& name : signature.variables) redland::new_variable(own.variables, name);
  for (const std::string& name : signature.columns) {
    if (rasqal_query_add_variable(query, redland::new_variable(own.variables, name).get()) != 0)
      throw std::bad_alloc();
  }
  for (const auto& [prefix, iri] : signature.prefixes) {
    redland::Uri uri = redland::new_uri(rasqal_world_get_raptor(own.world), iri);
    redland::Text name = prefix.empty() ? nullptr : redland::new_text(prefix);
    rasqal_query_add_prefix(query, made(rasqal_new_prefix(own.world, name.release(), uri.release())));
  }
  declare_dataset(query, signature.dataset.default_graphs, RASQAL_DATA_GRAPH_BACKGROUND);
  declare_dataset(query, signature.dataset.named_graphs, RASQAL_DATA_GRAPH_NAMED);
  if (signature.form == Signature::Form::Select)
    rasqal_query_set_distinct(query, signature.distinct ? 1 : (signature.reduced ? 2 : 0));
  if (signature.wildcard) rasqal_query_set_wildcard(query, 1);
  const auto& [offset, limit] = signature.window;
  if (limit && rasqal_query_get_limit(query) < 0) rasqal_query_set_limit(query, static_cast<int>(*limit));
  if (offset != 0 && rasqal_query_get_offset(query) < 0)
    rasqal_query_set_offset(query, static_cast<int>(offset));
}

bool falls_back_to_stock(QueryState& state) {
  const Settings& settings = state.world->settings;
  return state.language->falls_back && !settings.strict && settings.beyond_stock() == nullptr &&
         state.tree.make_instead();
}

int prepare(rasqal_query* query) {
  redland::Query& own = fields(query);
  return logged(own.world, own.base_uri, 1, [&] {
    redirect_calls_of_new_objects();
    QueryState& state = *state_slot(query);
    World& world = *state.world;
    if (own.text == nullptr) throw Failure("the query has no text");
    bool is_ready = false;
    try {
      world.run(
          [&] {
            world.get_ready();
            is_ready = true;
            const languages::CompileContext compile_context = world.connection().compile_context(
                world.request_options(own.features[RASQAL_FEATURE_NO_NET] != 0));
            state.request =
                state.language->prepare(compile_context, text_of(query), redland::text_of(own.base_uri));
          },
          own.base_uri);
    } catch (const LimitExceeded&) {
      throw;
    } catch (const Failure& failure) {
      if (is_ready && host_is_roqet() && roqet::is_command())
        throw roqet::with_advice(failure, text_of(query), redland::text_of(own.base_uri));
      if (!is_ready || !falls_back_to_stock(state)) throw;
      state.refusal = failure;
      return 0;
    }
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

QueryState::QueryState(rasqal_query* query)
    : world(World::of(fields(query).world)),
      language(&languages::language_named(fields(query).language->description.names[0])),
      tree(query) {}

void register_languages(World& world) {
  raptor_sequence* registered = fields(world.rasqal()).languages;
  std::vector<OwnedLanguage> stock;
  while (raptor_sequence_size(registered) != 0) stock.emplace_back(raptor_sequence_unshift(registered));
  const auto write_escaped = static_cast<redland::Language*>(stock.front().get())->write_escaped;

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
    added.write_escaped = write_escaped;
    if (index == 0) added.finish = [](redland::Language* language) { World::detach(language->world); };
  }
  for (OwnedLanguage& language : stock) redland::append(registered, std::move(language));
}

QueryState* state_of(rasqal_query* query) {
  return query != nullptr && fields(query).language->init == init ? state_slot(query) : nullptr;
}

std::string_view text_of(rasqal_query* query) {
  // Rasqal has added a space and two zero bytes.
  return {redland::chars(fields(query).text), fields(query).padded_text_size - 3};
}

algebra::Window window_of(rasqal_query* query) {
  algebra::Window window{static_cast<std::uint64_t>(std::max(rasqal_query_get_offset(query), 0))};
  if (const int limit = rasqal_query_get_limit(query); limit >= 0) window.limit = limit;
  return window;
}

std::optional<bool> changed_distinct(rasqal_query* query) {
  const Signature& signature = state_of(query)->request->signature();
  const bool distinct = rasqal_query_get_distinct(query) != 0;
  if (signature.form != Signature::Form::Select || distinct == (signature.distinct || signature.reduced))
    return std::nullopt;
  return distinct;
}

}  // namespace rasqal_ext::host
