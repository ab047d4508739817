#include "plugin/languages/selector/translator.h"

#include <array>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "plugin/algebra/builder.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/selector/operations.h"
#include "plugin/languages/selector/ordering.h"
#include "plugin/languages/shared/closures.h"

namespace rasqal_ext::languages::selector {
namespace {

using algebra::Node;
using algebra::Term;
using ldscript::Context;
using Role = Operations::Role;

constexpr const char* start_variable = "start";
constexpr const char* result_variable = "value";

/// A pattern, and the variable that holds the current nodes.
struct Nodes {
  Node pattern;
  std::string variable;
};

/// A step with a sort or a subscript, which needs all the results from one node at once.
struct OrderedStep {
  bool operator()(Context& context, const Value& from, NodeSink sink) const {
    engine::Execution& execution = engine::Execution::of(context);
    std::vector<TermId> nodes;
    candidates->solve(execution, {{&from, 1}}, [&](algebra::IdRow row) {
      execution.budget().require(&Limits::list_items, nodes.size() + 1);
      nodes.push_back(row[0]);
      return true;
    });
    sort_nodes(execution, nodes, keys);
    if (!subscript) return std::ranges::all_of(nodes, sink);
    if (*subscript < nodes.size()) return sink(nodes[*subscript]);
    site.fail<DataMismatch>("the subscript " + std::to_string(*subscript) + " is out of range: from " +
                            to_turtle(from) + " the step finds " + std::to_string(nodes.size()) +
                            (nodes.size() == 1 ? " node" : " nodes"));
  }

  std::shared_ptr<const engine::Program> candidates;
  std::vector<CompiledKey> keys;
  std::optional<std::uint64_t> subscript;
  Site site;
};

class Translator {
 public:
  explicit Translator(engine::Engine& engine)
      : engine_(engine), operations_(engine.attachments.get<Operations>()), builder_(engine.private_world) {}

  std::shared_ptr<const engine::Program> union_of(std::span<const Branch> branches) && {
    Node all = results_of(branches.front());
    for (const Branch& branch : branches.subspan(1))
      all = builder_.union_of(std::move(all), results_of(branch));
    all = builder_.project(std::move(all), {result_variable});
    return finish(branches.size() > 1 ? builder_.distinct(std::move(all)) : std::move(all));
  }

  std::shared_ptr<const engine::Program> candidates_of(const Step& step) && {
    return finish(without_repeats(follow(start(), step)).pattern);
  }

 private:
  std::shared_ptr<const engine::Program> finish(Node root) {
    return std::make_shared<engine::Program>(engine_, std::move(builder_).finish(std::move(root)),
                                             std::vector<std::string>{start_variable},
                                             ldscript::Passing::AsValues);
  }

  Nodes start() { return {builder_.parameters({start_variable}), start_variable}; }

  Nodes without_repeats(Nodes nodes) {
    return {builder_.distinct(builder_.project(std::move(nodes.pattern), {nodes.variable})), nodes.variable};
  }

  algebra::Expression apply(Role role, const Call& call, const std::string& variable) const {
    return function_of(variable, [operation = operations_.bind(role, call)](Context&, const Value& node) {
      return operation(node);
    });
  }

  Node results_of(const Branch& branch) {
    Nodes nodes = start();
    for (const Step& step : branch.steps) {
      const bool is_ordered = step.subscript || !step.keys.empty();
      nodes = without_repeats(is_ordered ? follow_in_order(std::move(nodes), step)
                                         : follow(std::move(nodes), step));
    }
    return builder_.bind(std::move(nodes.pattern), result_variable,
                         branch.adaptation ? apply(Role::Adaptation, *branch.adaptation, nodes.variable)
                                           : algebra::Expression{nullptr, nodes.variable});
  }

  /// Joins a triple pattern that binds `found`. The planner is free to turn a plain join around,
  /// which would lose the order of the nodes, so this is a left join that must match.
  Node join_in_order(Node input, const algebra::TriplePattern& triple, const std::string& found,
                     const std::vector<algebra::Expression>& conditions = {}) {
    return builder_.filter(
        builder_.left_join(std::move(input), builder_.triples({&triple, 1}), conditions),
        function_of(found, [](Context&, const Value& node) { return Value::boolean(node.is_bound()); }));
  }

  Nodes follow(Nodes from, const Step& step) {
    const auto refuse_literal = [site = step.site](Context&, const Value& node) {
      if (node.is_literal())
        site.fail<DataMismatch>("no step can be taken from the literal " + to_turtle(node));
      return Value::boolean(true);
    };
    const std::string to = builder_.new_variable();
    algebra::TriplePattern triple{Term{from.variable}, Term{{}, step.property}, Term{to}};
    if (step.is_inverse) std::swap(triple[0], triple[2]);
    Node pattern = builder_.filter(std::move(from.pattern), function_of(from.variable, refuse_literal));
    pattern = join_in_order(std::move(pattern), triple, to);
    for (const Call& test : step.tests) {
      pattern = builder_.filter(std::move(pattern), apply(Role::Test, test, to));
      if (test.name == type_test) pattern = with_type(std::move(pattern), to, test.argument);
    }
    return {std::move(pattern), to};
  }

  Node with_type(Node input, const std::string& variable, const Value& wanted) {
    const std::string type = builder_.new_variable();
    const auto is_wanted = [wanted](Context&, const Value& each) {
      return Value::boolean(same_term(each, wanted));
    };
    return join_in_order(std::move(input),
                         {Term{variable}, Term{{}, Value::iri(ns::rdf("type"))}, Term{type}}, type,
                         {function_of(type, is_wanted)});
  }

  Nodes follow_in_order(Nodes from, const Step& step) {
    current_budget().check_stack();
    OrderedStep ordered{Translator(engine_).candidates_of(step), {}, step.subscript, step.site};
    for (const SortKey& key : step.keys) {
      ordered.keys.push_back({translate(engine_, {&key.branch, 1}), key.is_reversed, key.site});
    }
    const std::string to = builder_.new_variable();
    Node call = builder_.table(expansion_function("ordered-step", std::move(ordered)),
                               {Term{from.variable}, Term{to}});
    return {builder_.join(std::move(from.pattern), std::move(call)), to};
  }

  engine::Engine& engine_;
  const Operations& operations_;
  algebra::Builder builder_;
};

}  // namespace

std::shared_ptr<const engine::Program> translate(engine::Engine& engine, std::span<const Branch> branches) {
  return Translator(engine).union_of(branches);
}

}  // namespace rasqal_ext::languages::selector
