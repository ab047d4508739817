#include "plugin/languages/selector/translator.h"

#include <algorithm>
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

bool is_ordered(const Step& step) { return step.subscript || !step.keys.empty(); }

bool tests_only_types(const Step& step) {
  return std::ranges::all_of(step.tests, [](const Call& test) { return test.name == type_test; });
}

/// How many of the first steps can be one pattern. Only the last of them may have other tests than of types.
std::size_t joinable_steps(std::span<const Step> steps) {
  // The text grows with the square of their number.
  constexpr std::size_t most_steps = 8;
  std::size_t count = 0;
  while (count < std::min(steps.size(), most_steps) && !is_ordered(steps[count])) {
    if (!tests_only_types(steps[count++])) break;
  }
  return count;
}

algebra::TriplePattern triple_of(const Step& step, const std::string& from, const std::string& to) {
  return {Term{step.is_inverse ? to : from}, Term{{}, step.property}, Term{step.is_inverse ? from : to}};
}

NodeFunction refusing_literals(const Step& step) {
  return [site = step.site](Context&, const Value& node) {
    if (node.is_literal())
      site.fail<DataMismatch>("no step can be taken from the literal " + to_turtle(node));
    return Value::boolean(true);
  };
}

Value is_bound(Context& /*context*/, const Value& node) { return Value::boolean(node.is_bound()); }

class Translator {
 public:
  explicit Translator(engine::Engine& engine, Steps steps = Steps::OneByOne)
      : engine_(engine),
        steps_(steps),
        operations_(engine.attachments.get<Operations>()),
        builder_(engine.private_world) {}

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

  NodeFunction operation(Role role, const Call& call) const {
    return [bound = operations_.bind(role, call)](Context&, const Value& node) { return bound(node); };
  }
  algebra::Expression apply(Role role, const Call& call, const std::string& variable) const {
    return function_of(variable, operation(role, call));
  }

  Node results_of(const Branch& branch) {
    Nodes nodes = start();
    for (std::span rest(branch.steps); !rest.empty();) {
      const std::size_t joined = steps_ == Steps::Joined ? joinable_steps(rest) : 0;
      nodes = without_repeats(joined != 0           ? follow_all(std::move(nodes), rest.first(joined))
                              : is_ordered(rest[0]) ? follow_in_order(std::move(nodes), rest[0])
                                                    : follow(std::move(nodes), rest[0]));
      rest = rest.subspan(std::max<std::size_t>(joined, 1));
    }
    return builder_.bind(std::move(nodes.pattern), result_variable,
                         branch.adaptation ? apply(Role::Adaptation, *branch.adaptation, nodes.variable)
                                           : algebra::Expression{nullptr, nodes.variable});
  }

  /// Joins a triple pattern that binds `found`. The planner is free to turn a plain join around,
  /// which would lose the order of the nodes, so this is a left join that must match.
  Node join_in_order(Node input, const algebra::TriplePattern& triple, const std::string& found,
                     const std::vector<algebra::Expression>& conditions = {}) {
    return builder_.filter(builder_.left_join(std::move(input), builder_.triples({&triple, 1}), conditions),
                           function_of(found, is_bound));
  }

  Nodes follow(Nodes from, const Step& step) {
    const std::string to = builder_.new_variable();
    Node pattern =
        builder_.filter(std::move(from.pattern), function_of(from.variable, refusing_literals(step)));
    return tested({join_in_order(std::move(pattern), triple_of(step, from.variable, to), to), to}, step);
  }

  Nodes tested(Nodes nodes, const Step& step) {
    for (const Call& test : step.tests) {
      nodes.pattern = builder_.filter(std::move(nodes.pattern), apply(Role::Test, test, nodes.variable));
      if (test.name == type_test)
        nodes.pattern = with_type(std::move(nodes.pattern), nodes.variable, test.argument);
    }
    return nodes;
  }

  /// One branch of a union takes all the steps. Each other finds the literals at which a step or a test of a
  /// type would fail, so that they are refused here.
  Nodes follow_all(Nodes from, std::span<const Step> steps) {
    std::vector<algebra::TriplePattern> triples;
    std::vector<std::string> columns{from.variable};
    std::vector<algebra::Expression> checks;
    Node branches;
    const auto add_branch = [&](Node branch) {
      branches = branches ? builder_.union_of(std::move(branches), std::move(branch)) : std::move(branch);
    };
    std::string reached = from.variable;
    for (const Step& step : steps) {
      const bool sends_tests = !step.tests.empty() && tests_only_types(step);
      if (sends_tests || &step != &steps.back()) {
        const std::string literal = columns.emplace_back(builder_.new_variable());
        triples.push_back(triple_of(step, reached, literal));
        add_branch(builder_.filter(builder_.triples(triples), literal_test(literal, true)));
        triples.pop_back();
        const NodeFunction refuse =
            sends_tests ? operation(Role::Test, step.tests[0]) : refusing_literals(*(&step + 1));
        checks.push_back(function_of(literal, [refuse](Context& context, const Value& node) {
          return node.is_bound() ? refuse(context, node) : Value::boolean(true);
        }));
      }
      const std::string left = std::exchange(reached, builder_.new_variable());
      triples.push_back(triple_of(step, left, reached));
      for (const Call& test : sends_tests ? std::span(step.tests) : std::span<const Call>())
        triples.push_back({Term{reached}, Term{{}, Value::iri(ns::rdf("type"))}, Term{{}, test.argument}});
    }
    add_branch(builder_.triples(triples));
    columns.push_back(reached);
    checks.push_back(function_of(reached, is_bound));

    Node pattern = builder_.left_join(
        builder_.filter(std::move(from.pattern), function_of(from.variable, refusing_literals(steps[0]))),
        builder_.distinct(builder_.project(std::move(branches), columns)), {});
    for (const algebra::Expression& check : checks) pattern = builder_.filter(std::move(pattern), check);
    Nodes found{std::move(pattern), reached};
    return tests_only_types(steps.back()) ? std::move(found) : tested(std::move(found), steps.back());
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
  Steps steps_;
  const Operations& operations_;
  algebra::Builder builder_;
};

}  // namespace

std::shared_ptr<const engine::Program> translate(engine::Engine& engine, std::span<const Branch> branches,
                                                 Steps steps) {
  return Translator(engine, steps).union_of(branches);
}

}  // namespace rasqal_ext::languages::selector
