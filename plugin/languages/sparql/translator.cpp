#include "plugin/languages/sparql/translator.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/algebra/builder.h"
#include "plugin/engine/paths.h"
#include "plugin/engine/unnest.h"
#include "plugin/languages/sparql/conditions.h"

namespace rasqal_ext::languages::sparql {
namespace {

using algebra::Expression;
using algebra::Node;
using syntax::Term;
using Step = syntax::Path::Step;

class Translator {
 public:
  explicit Translator(const Translation& translation)
      : translation_(translation), build_(translation.private_world) {}

  algebra::Tree translate(const syntax::Query& query, const std::vector<std::string>& columns) && {
    const bool joins_parameters = translation_.passing == ldscript::Passing::AsValues;
    Node root =
        select(query, columns, joins_parameters ? build_.parameters(translation_.parameters) : build_.unit());
    return std::move(build_).finish(std::move(root));
  }

 private:
  Expression expression(const syntax::ExpressionPtr& source) {
    return compile_expression(translation_.expressions, source);
  }

  /// Each conjunct on its own, so that each can run as early as its variables allow.
  void add_conditions(const syntax::ExpressionPtr& source, std::vector<Expression>& conditions) {
    for (const syntax::ExpressionPtr& conjunct : syntax::conjuncts(source)) {
      Expression& condition = conditions.emplace_back(compile_condition(translation_.expressions, conjunct));
      if (const std::optional<JoinableExists> exists = joinable_exists(condition)) {
        const Translation inner{translation_.private_world, translation_.expressions};
        condition.existence = std::make_shared<algebra::Existence>(algebra::Existence{
            Translator(inner).translate(exists->query, condition.function->variables()), exists->is_negated});
      }
    }
  }

  Node filtered(Node input, const std::vector<Expression>& conditions) {
    for (const Expression& condition : conditions) input = build_.filter(std::move(input), condition);
    return input;
  }

  Node bound(Node input, const std::vector<syntax::Binding>& bindings) {
    for (const auto& [variable, source] : bindings) {
      if (source) input = build_.bind(std::move(input), variable, expression(source));
    }
    return input;
  }

  Node grouped(Node input, const syntax::Query& query) {
    if (!query.is_grouped()) return input;
    input = bound(std::move(input), query.group_by);
    std::vector<algebra::Aggregate> aggregates;
    aggregates.reserve(query.aggregates.size());
    for (const syntax::Aggregate& each : query.aggregates) {
      aggregates.push_back({each.function, each.distinct,
                            each.argument ? std::optional(expression(each.argument)) : std::nullopt,
                            each.separator, each.variable});
    }
    return build_.join(build_.group(std::move(input), variables_of(query.group_by), aggregates),
                       ungrouped_locals(query));
  }

  /// One solution, with the arguments that a query projects without grouping. It is joined in before the
  /// grouping and again after it, so that they keep their values even where nothing matches.
  Node ungrouped_locals(const syntax::Query& query) {
    if (query.ungrouped_locals.empty()) return build_.unit();
    const std::vector<std::string>& parameters = translation_.parameters;
    std::vector<std::string> names(parameters.size());
    std::ranges::generate(names, [&] { return build_.new_variable(); });
    for (const auto& [name, place] : query.ungrouped_locals) {
      const auto found = std::ranges::find(parameters, name);
      if (found == parameters.end())
        throw Failure("?" + name + " must be in GROUP BY, or be projected by the queries around this one",
                      place);
      names[static_cast<std::size_t>(found - parameters.begin())] = name;
    }
    return build_.parameters(names);
  }

  Node select(const syntax::Query& query, const std::vector<std::string>& columns, Node start) {
    Node node = grouped(group(query.where, std::move(start)), query);
    std::vector<Expression> having;
    for (const syntax::ExpressionPtr& condition : query.having) add_conditions(condition, having);
    node = filtered(std::move(node), having);
    if (query.values) node = element(std::move(node), *query.values);
    node = bound(std::move(node), query.projection);
    std::vector<algebra::OrderKey> keys;
    keys.reserve(query.order_by.size());
    for (const syntax::OrderKey& key : query.order_by)
      keys.push_back({expression(key.expression), key.descending});
    node = build_.project(build_.order(std::move(node), keys), columns);
    if (query.distinct || query.reduced) node = build_.distinct(std::move(node));
    return build_.slice(std::move(node), {query.offset.value_or(0), query.limit});
  }

  Node unfiltered(const syntax::Group& source, Node node, std::vector<Expression>& conditions) {
    current_budget().check_stack();
    for (const syntax::Element& each : source.elements) {
      if (const auto* filter = std::get_if<syntax::Filter>(&each)) {
        add_conditions(filter->condition, conditions);
      } else {
        node = element(std::move(node), each);
      }
    }
    return node;
  }

  Node group(const syntax::Group& source, Node start) {
    std::vector<Expression> conditions;
    Node node = unfiltered(source, std::move(start), conditions);
    return filtered(std::move(node), conditions);
  }
  Node group(const syntax::Group& source) { return group(source, build_.unit()); }

  Node element(Node left, const syntax::Element& source) {
    current_budget().tick();
    return std::visit([&](const auto& form) { return add(std::move(left), form); },
                      static_cast<const syntax::Element::variant&>(source));
  }

  Node add(Node left, const syntax::Triples& triples) {
    std::vector<algebra::TriplePattern> plain;
    for (const syntax::TriplePattern& pattern : triples.patterns) {
      if (!pattern.path) {
        plain.push_back({pattern.subject, pattern.predicate, pattern.object});
      } else if (pattern.path_variable.empty()) {
        left = add_path(std::move(left), pattern.subject, *pattern.path, pattern.object, plain);
      } else {
        left = join_path(std::move(left), *pattern.path,
                         {pattern.subject, pattern.object, {pattern.path_variable}});
      }
    }
    return build_.join(std::move(left), build_.triples(plain));
  }

  /// What a path shares with triple patterns goes to `plain`, where the planner can reorder it.
  Node add_path(Node left, const Term& start, const syntax::Path& path, const Term& end,
                std::vector<algebra::TriplePattern>& plain) {
    current_budget().check_stack();
    if (path.step == Step::Inverse) return add_path(std::move(left), end, path.parts[0], start, plain);
    if (path.step == Step::Link) {
      plain.push_back({start, Term{{}, path.iri}, end});
      return left;
    }
    if (path.step != Step::Sequence) return join_path(std::move(left), path, {start, end});
    Term from = start;
    for (const syntax::Path& part : path.parts) {
      const Term to = &part == &path.parts.back() ? end : Term{build_.new_variable()};
      left = add_path(std::move(left), from, part, to, plain);
      from = to;
    }
    return left;
  }

  Node join_path(Node left, const syntax::Path& path, const std::vector<Term>& arguments) {
    const engine::PathOptions options{!arguments[0].is_variable() || !arguments[1].is_variable(),
                                      arguments.size() == 3};
    return build_.join(std::move(left), build_.table(engine::path_function(path, options), arguments));
  }

  Node add(Node left, const syntax::Filter& filter) {
    return build_.filter(std::move(left), expression(filter.condition));
  }
  Node add(Node left, const syntax::Bind& bind) {
    return build_.bind(std::move(left), bind.variable, expression(bind.expression));
  }

  Node add(Node left, const syntax::Optional& optional) {
    std::vector<Expression> conditions;
    Node right = unfiltered(optional.group, build_.unit(), conditions);
    return build_.left_join(std::move(left), std::move(right), conditions);
  }

  Node add(Node left, const syntax::Minus& minus) {
    return build_.minus(std::move(left), group(minus.group));
  }

  Node add(Node left, const syntax::Union& alternatives) {
    Node all;
    for (const syntax::Group& branch : alternatives.branches) {
      Node next = group(branch);
      all = all ? build_.union_of(std::move(all), std::move(next)) : std::move(next);
    }
    return build_.join(std::move(left), std::move(all));
  }

  Node add(Node left, const syntax::InGraph& graph) {
    return build_.join(std::move(left), build_.in_graph(graph.name, group(graph.group)));
  }
  Node add(Node left, const syntax::Service& service) {
    return build_.join(std::move(left), build_.service(service));
  }
  Node add(Node left, const syntax::Values& values) {
    return build_.join(std::move(left), build_.values(values));
  }

  Node add(Node left, const syntax::Unnest& unnest) {
    const algebra::FunctionPtr collection = translation_.expressions.compile(*unnest.expression);
    std::vector<Term> arguments;
    for (const std::string& name : collection->variables()) arguments.push_back({name});
    for (const std::string& name : unnest.variables) arguments.push_back({name});
    return build_.join(std::move(left), build_.table(engine::unnest_function(collection, unnest), arguments));
  }

  Node add(Node left, const syntax::SubSelect& inner) {
    const syntax::Query& query = *inner.query;
    return build_.join(std::move(left),
                       select(query, variables_of(query.projection), ungrouped_locals(query)));
  }

  const Translation& translation_;
  algebra::Builder build_;
};

}  // namespace

std::vector<std::string> variables_of(const std::vector<syntax::Binding>& bindings) {
  std::vector<std::string> names;
  absl::flat_hash_set<std::string> seen;
  for (const syntax::Binding& binding : bindings) {
    if (seen.insert(binding.variable).second) names.push_back(binding.variable);
  }
  return names;
}

algebra::Tree translate(const Translation& translation, const syntax::Query& query,
                        const std::vector<std::string>& columns) {
  return Translator(translation).translate(query, columns);
}

}  // namespace rasqal_ext::languages::sparql
