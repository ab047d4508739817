#include "plugin/languages/selector/translator.h"

#include <algorithm>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "ldscript/syntax/expression.h"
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
  bool may_be_literals = true;
};

/// After a sort the terms lie far apart, so they are fetched ahead.
bool give(const Dictionary& terms, std::span<const TermId> nodes, NodeSink sink) {
  constexpr std::size_t distance = 8;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (i + 2 * distance < nodes.size()) terms.prefetch(nodes[i + 2 * distance]);
    if (i + distance < nodes.size()) terms[nodes[i + distance]].prefetch();
    if (!sink(nodes[i])) return false;
  }
  return true;
}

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
    const Positions order = sorted_order(execution, nodes, keys);
    if (next_steps)
      return give(execution.terms(), reached_in_order(execution, next_steps, nodes, order), sink);
    if (!subscript) {
      std::vector<TermId> sorted(nodes.size());
      std::ranges::transform(order, sorted.begin(), [&](std::uint32_t position) { return nodes[position]; });
      return give(execution.terms(), sorted, sink);
    }
    if (*subscript < nodes.size()) return sink(nodes[order[*subscript]]);
    site.fail<DataMismatch>("the subscript " + std::to_string(*subscript) + " is out of range: from " +
                            to_turtle(from) + " the step finds " + std::to_string(nodes.size()) +
                            (nodes.size() == 1 ? " node" : " nodes"));
  }

  std::shared_ptr<const engine::Program> candidates;
  std::vector<CompiledKey> keys;
  std::optional<std::uint64_t> subscript;
  Site site;
  Walk next_steps;  ///< may be null
};

bool is_ordered(const Step& step) { return step.subscript || !step.keys.empty(); }

/// The first tests, as long as they are built in. They are part of the step's pattern.
std::span<const Call> pattern_tests(const Step& step) {
  const auto is_built_in = [](const Call& test) {
    return test.name == type_test || test.name == prefix_test;
  };
  return {step.tests.begin(), std::ranges::find_if_not(step.tests, is_built_in)};
}

bool may_reach_literals(const Step& step) { return !step.is_inverse && pattern_tests(step).empty(); }

/// How many of the first steps can be one pattern. Only the last of them may have an application's tests.
std::size_t joinable_steps(std::span<const Step> steps, Steps joining) {
  // The text grows with the square of their number.
  const std::size_t most_steps = joining == Steps::Joined ? 8 : 1;
  std::size_t count = 0;
  while (count < std::min(steps.size(), most_steps) && !is_ordered(steps[count])) {
    const Step& step = steps[count++];
    if (pattern_tests(step).size() < step.tests.size()) break;
  }
  return count;
}

/// How many steps go with the first, which is ordered: unless it picks one node, those up to the next such.
std::size_t steps_with_sort(std::span<const Step> steps) {
  if (steps[0].subscript) return 1;
  return static_cast<std::size_t>(std::find_if(steps.begin() + 1, steps.end(), is_ordered) - steps.begin());
}

algebra::TriplePattern type_triple(const std::string& node, const Value& type) {
  return {Term{node}, Term{{}, Value::iri(ns::rdf("type"))}, Term{{}, type}};
}

/// False of a literal, which is refused elsewhere.
algebra::Expression has_prefix(const std::string& variable, const Value& prefix) {
  using syntax::make_expression;
  algebra::Expression test =
      pure_function_of(variable, [prefix](const Value& node) { return has_uri_prefix(node, prefix); });
  const auto call = [](std::string_view name, std::vector<syntax::ExpressionPtr> arguments) {
    return make_expression({}, syntax::Call{ns::rq(name), std::move(arguments)});
  };
  const auto node = make_expression({}, syntax::Variable{variable});
  const auto starts = call("strstarts", {call("str", {node}), make_expression({}, syntax::Constant{prefix})});
  test.source =
      make_expression({}, syntax::Special{syntax::Special::Form::And, {call("isiri", {node}), starts}});
  return test;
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
    return finish(projected(follow(start(), {&step, 1})));
  }

  Walk walk_of(std::span<const Step> steps) && {
    if (steps.empty()) return nullptr;
    keeps_start_ = true;
    return finish(
        projected(walk({builder_.table(sorted_nodes(), {Term{start_variable}}), start_variable}, steps)));
  }

 private:
  std::shared_ptr<const engine::Program> finish(Node root) {
    const auto parameters =
        keeps_start_ ? std::vector<std::string>() : std::vector<std::string>{start_variable};
    return std::make_shared<engine::Program>(engine_, std::move(builder_).finish(std::move(root)), parameters,
                                             ldscript::Passing::AsValues);
  }

  Nodes start() { return {builder_.parameters({start_variable}), start_variable}; }

  Node projected(Nodes nodes) {
    std::vector columns{nodes.variable};
    if (keeps_start_) columns.emplace_back(start_variable);
    return builder_.project(std::move(nodes.pattern), columns);
  }

  NodeFunction operation(Role role, const Call& call) const {
    return [bound = operations_.bind(role, call)](Context&, const Value& node) { return bound(node); };
  }
  algebra::Expression apply(Role role, const Call& call, const std::string& variable) const {
    return function_of(variable, operation(role, call));
  }

  Node results_of(const Branch& branch) {
    Nodes nodes = walk(start(), branch.steps);
    return builder_.bind(std::move(nodes.pattern), result_variable,
                         branch.adaptation ? apply(Role::Adaptation, *branch.adaptation, nodes.variable)
                                           : algebra::Expression{nullptr, nodes.variable});
  }

  Nodes walk(Nodes nodes, std::span<const Step> steps) {
    for (std::size_t taken = 0; taken < steps.size();) {
      const std::span rest = steps.subspan(taken);
      const std::span next =
          rest.first(is_ordered(rest[0]) ? steps_with_sort(rest) : joinable_steps(rest, steps_));
      nodes = is_ordered(rest[0]) ? follow_in_order(std::move(nodes), next) : follow(std::move(nodes), next);
      taken += next.size();
      // One step from one node reaches none twice.
      if (taken > 1) nodes.pattern = builder_.distinct(projected({std::move(nodes.pattern), nodes.variable}));
    }
    return nodes;
  }

  Node matching(std::span<const algebra::TriplePattern> triples, std::span<const algebra::Expression> tests) {
    Node pattern = builder_.triples(triples);
    for (const algebra::Expression& test : tests) pattern = builder_.filter(std::move(pattern), test);
    return pattern;
  }

  /// The steps and their built-in tests are one pattern, which the planner orders as it likes. Beside it in
  /// a union are the literals at which a step or a test would fail. It is the right side of a left join that
  /// must match, since a plain join may lose the order of the nodes, or never look at one that must be
  /// refused.
  Nodes follow(Nodes from, std::span<const Step> steps) {
    std::vector<algebra::TriplePattern> triples;
    std::vector<algebra::Expression> tests;
    std::vector<std::string> columns{from.variable};
    std::vector<algebra::Expression> refusals;
    Node branches;
    const auto add_branch = [&](Node branch) {
      branches = branches ? builder_.union_of(std::move(branches), std::move(branch)) : std::move(branch);
    };
    std::string reached = from.variable;
    for (const Step& step : steps) {
      if (!step.is_inverse && (!pattern_tests(step).empty() || &step != &steps.back())) {
        const std::string literal = columns.emplace_back(builder_.new_variable());
        triples.push_back(triple_of(step, reached, literal));
        add_branch(builder_.filter(matching(triples, tests), literal_test(literal, true)));
        triples.pop_back();
        const NodeFunction refuse =
            step.tests.empty() ? refusing_literals(*(&step + 1)) : operation(Role::Test, step.tests[0]);
        refusals.push_back(function_of(literal, [refuse](Context& context, const Value& node) {
          return node.is_bound() ? refuse(context, node) : Value::boolean(true);
        }));
      }
      const std::string left = std::exchange(reached, builder_.new_variable());
      triples.push_back(triple_of(step, left, reached));
      for (const Call& test : pattern_tests(step)) {
        operations_.bind(Role::Test, test);  // checks its argument
        test.name == type_test ? triples.push_back(type_triple(reached, test.argument))
                               : tests.push_back(has_prefix(reached, test.argument));
      }
    }
    add_branch(matching(triples, tests));
    columns.push_back(reached);
    if (steps_ == Steps::Joined) branches = builder_.distinct(builder_.project(std::move(branches), columns));

    Node pattern = std::move(from.pattern);
    if (from.may_be_literals)
      pattern = builder_.filter(std::move(pattern), function_of(from.variable, refusing_literals(steps[0])));
    pattern = builder_.left_join(std::move(pattern), std::move(branches), {});
    for (const algebra::Expression& refusal : refusals)
      pattern = builder_.filter(std::move(pattern), refusal);
    pattern = builder_.filter(std::move(pattern), function_of(reached, is_bound));
    return with_other_tests({std::move(pattern), reached, may_reach_literals(steps.back())}, steps.back());
  }

  /// An application's test sees just the nodes that pass those before it.
  Nodes with_other_tests(Nodes nodes, const Step& step) {
    for (const Call& test : std::span(step.tests).subspan(pattern_tests(step).size())) {
      nodes.pattern = builder_.filter(std::move(nodes.pattern), apply(Role::Test, test, nodes.variable));
      if (test.name != type_test) continue;
      const std::string typed = builder_.new_variable();
      const algebra::TriplePattern triple = type_triple(nodes.variable, test.argument);
      Node match = builder_.bind(builder_.triples({&triple, 1}), typed, {nullptr, nodes.variable});
      nodes.pattern = builder_.filter(builder_.left_join(std::move(nodes.pattern), std::move(match), {}),
                                      function_of(typed, is_bound));
    }
    return nodes;
  }

  Nodes follow_in_order(Nodes from, std::span<const Step> steps) {
    const Step& step = steps[0];
    current_budget().check_stack();
    OrderedStep ordered{Translator(engine_).candidates_of(step), {}, step.subscript, step.site};
    for (const auto& [branch, is_reversed, site] : step.keys) {
      ordered.keys.push_back(
          {Translator(engine_).walk_of(branch.steps),
           branch.adaptation ? operations_.bind(Role::Adaptation, *branch.adaptation) : nullptr, is_reversed,
           site});
    }
    ordered.next_steps = Translator(engine_, steps_).walk_of(steps.subspan(1));
    const std::string to = builder_.new_variable();
    Node call = builder_.table(expansion_function("ordered-step", std::move(ordered)),
                               {Term{from.variable}, Term{to}});
    return {builder_.join(std::move(from.pattern), std::move(call)), to, may_reach_literals(steps.back())};
  }

  engine::Engine& engine_;
  Steps steps_;
  const Operations& operations_;
  algebra::Builder builder_;
  bool keeps_start_ = false;
};

}  // namespace

std::shared_ptr<const engine::Program> translate(engine::Engine& engine, std::span<const Branch> branches,
                                                 Steps steps) {
  return Translator(engine, steps).union_of(branches);
}

}  // namespace rasqal_ext::languages::selector
