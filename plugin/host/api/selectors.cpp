#include <array>
#include <utility>
#include <vector>

#include "plugin/host/api/boundary.h"
#include "plugin/languages/selector/operations.h"
#include "plugin/languages/selector/selector.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/open_store.h"
#include "plugin/storage/stored_spellings.h"

using namespace rasqal_ext;
using host::required;
using host::with_world;
using host::World;
using languages::selector::Operations;
using languages::selector::Selector;

struct rasqal_ext_selector_s {
  std::shared_ptr<World> world;
  std::unique_ptr<const Selector> compiled;
};

namespace {

Prefixes prefixes_of(const char* const* strings) {
  Prefixes prefixes;
  for (; strings != nullptr && strings[0] != nullptr; strings += 2) {
    if (strings[1] == nullptr) throw Failure("the prefix '" + std::string(strings[0]) + "' has no namespace");
    prefixes.emplace_back(strings[0], strings[1]);
  }
  return prefixes;
}

std::vector<redland::Node> evaluate(const rasqal_ext_selector& selector, librdf_model* model,
                                    const librdf_node* start) {
  World& world = *selector.world;
  std::vector<redland::Node> nodes;
  world.run([&] {
    connection::RequestRun run(world.connection(), storage::store_of(required(model, "model")), {}, nullptr,
                               world.request_options());
    const Value from = redland::to_value(*required(start, "start"));
    const storage::StoredSpellings* spellings = run.execution().environment().session.spellings();
    for (const Value& result : selector.compiled->evaluate(run.execution(), from)) {
      nodes.push_back(redland::to_node(rasqal_world_get_raptor(world.rasqal()),
                                       spellings != nullptr ? spellings->spelled(result, {}) : result));
    }
  });
  return nodes;
}

/// `call` gets the world, the node and the argument as Raptor's objects.
template <class Call>
void add_operation(World& world, Operations::Role role, const char* name,
                   rasqal_ext_selector_argument argument, const Call& call) {
  constexpr std::array kinds{Kind::Unbound, Kind::String, Kind::Integer, Kind::Iri};
  const auto kind = static_cast<std::size_t>(argument);
  if (kind >= kinds.size()) throw Failure("'argument' is not a rasqal_ext_selector_argument");
  const auto bind = [call, raptor = rasqal_world_get_raptor(world.rasqal())](const Value& written) {
    return [call, raptor, written](const Value& node) {
      return call(raptor, redland::to_node(raptor, node).get(), redland::to_node(raptor, written).get());
    };
  };
  world.connection().engine().attachments.get<Operations>().add(role, required(name, "name"),
                                                                {kinds[kind], bind});
}

Value refusal() { return Value::error("the application's handler refused it"); }

}  // namespace

rasqal_ext_selector* rasqal_ext_new_selector(rasqal_world* world, const char* text,
                                             const char* const* prefixes) {
  std::unique_ptr<rasqal_ext_selector> selector;
  const int status = with_world(world, [&](World& state) {
    state.run([&] {
      state.get_ready();
      selector = std::make_unique<rasqal_ext_selector>();
      selector->world = World::of(world);
      selector->compiled = std::make_unique<Selector>(state.connection().engine(), required(text, "text"), "",
                                                      prefixes_of(prefixes));
    });
  });
  return status == 0 ? selector.release() : nullptr;
}

void rasqal_ext_free_selector(rasqal_ext_selector* selector) {
  const std::unique_ptr<rasqal_ext_selector> owner(selector);
  if (owner) owner->world->dispose(owner->compiled);
}

raptor_sequence* rasqal_ext_selector_get_results(rasqal_ext_selector* selector, librdf_model* model,
                                                 const librdf_node* start) {
  if (selector == nullptr) return nullptr;
  return host::logged(selector->world->rasqal(), nullptr, nullptr, [&] {
    redland::Sequence results = redland::new_sequence<raptor_term, raptor_free_term>();
    for (redland::Node& node : evaluate(*selector, model, start))
      redland::append(results.get(), std::move(node));
    return results.release();
  });
}

librdf_node* rasqal_ext_selector_get_single_result(rasqal_ext_selector* selector, librdf_model* model,
                                                   const librdf_node* start) {
  if (selector == nullptr) return nullptr;
  return host::logged(selector->world->rasqal(), nullptr, nullptr, [&] {
    std::vector<redland::Node> nodes = evaluate(*selector, model, start);
    if (nodes.size() != 1) {
      throw Failure("the selector has " + std::to_string(nodes.size()) + " results from " +
                    to_turtle(redland::to_value(*start)) + ", not exactly one");
    }
    return nodes.front().release();
  });
}

int rasqal_ext_register_selector_test(rasqal_world* world, const char* name,
                                      rasqal_ext_selector_argument argument,
                                      rasqal_ext_selector_test_handler handler, void* user_data,
                                      rasqal_ext_free_handler free_handler) {
  return with_world(world, [&](World& state) {
    const std::shared_ptr<void> data = host::owned_user_data(user_data, free_handler);
    add_operation(
        state, Operations::Role::Test, name, argument,
        [data, test = required(handler, "handler")](raptor_world*, raptor_term* node, raptor_term* written) {
          const int verdict = test(data.get(), node, written);
          return verdict < 0 ? refusal() : Value::boolean(verdict != 0);
        });
  });
}

int rasqal_ext_register_selector_adaptation(rasqal_world* world, const char* name,
                                            rasqal_ext_selector_argument argument,
                                            rasqal_ext_selector_adaptation_handler handler, void* user_data,
                                            rasqal_ext_free_handler free_handler) {
  return with_world(world, [&](World& state) {
    const std::shared_ptr<void> data = host::owned_user_data(user_data, free_handler);
    add_operation(state, Operations::Role::Adaptation, name, argument,
                  [data, adapt = required(handler, "handler")](raptor_world* raptor, raptor_term* node,
                                                               raptor_term* written) {
                    const redland::Node adapted{adapt(data.get(), raptor, node, written)};
                    return adapted ? redland::to_value(*adapted) : refusal();
                  });
  });
}
