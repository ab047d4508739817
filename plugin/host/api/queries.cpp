#include <string_view>

#include "plugin/host/api/boundary.h"
#include "plugin/host/query.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

using namespace rasqal_ext;
using host::required;
using host::World;

int rasqal_ext_set_limit(rasqal_world* world, const char* name, uint64_t amount) {
  return host::with_world(world,
                          [&](World& state) { state.settings.set_limit(required(name, "name"), amount); });
}

int rasqal_ext_set_sandbox(rasqal_world* world, int enabled) {
  return host::with_world(world, [&](World& state) { state.settings.sandbox = enabled != 0; });
}

rasqal_query* rasqal_ext_get_rasqal_query(librdf_query* query) {
  if (query == nullptr) return nullptr;
  const redland::LibrdfQuery& own = redland::fields(query);
  const redland::LibrdfLanguage& sparql =
      redland::fields(redland::librdf_get_query_factory(own.world, "sparql", nullptr));
  return own.language->methods.functions[0] == sparql.methods.functions[0] ? own.context->rasqal : nullptr;
}

int rasqal_ext_query_bind(rasqal_query* query, const char* name, const raptor_term* value) {
  if (query == nullptr) return 1;
  return host::with_world(redland::fields(query).world, [&](World&) {
    host::QueryState* state = host::state_of(query);
    if (state == nullptr)
      throw Failure("only a query in one of rasqal-ext's languages can have its variables bound");
    std::string_view variable = required(name, "name");
    if (variable.starts_with('?') || variable.starts_with('$')) variable.remove_prefix(1);
    std::erase_if(state->bindings, [&](const auto& binding) { return binding.first == variable; });
    if (value != nullptr) state->bindings.emplace_back(variable, redland::to_value(*value));
  });
}

int rasqal_ext_query_cancel(rasqal_query* query) {
  host::QueryState* state = host::state_of(query);
  if (state == nullptr) return 1;
  state->cancelled = true;
  return 0;
}
