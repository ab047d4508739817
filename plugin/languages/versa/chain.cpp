#include "plugin/languages/versa/chain.h"

#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "ldscript/syntax/expression.h"
#include "plugin/engine/data_version.h"
#include "plugin/engine/paths.h"
#include "plugin/languages/shared/closures.h"
#include "plugin/languages/versa/comparison.h"

namespace rasqal_ext::languages::versa {
namespace {

using algebra::Node;
using algebra::Term;
using ldscript::Context;

Term constant(const Value& value) { return {{}, value}; }

bool given_nodes(Context& context, const Value& /*nothing*/, NodeSink sink) {
  Dictionary& terms = context.data().terms();
  return std::ranges::all_of(Run::current(context).given(),
                             [&](const Value& node) { return sink(terms.intern(node)); });
}

/// A table function, because an expression would copy each node.
bool as_resource(Context& context, const Value& node, NodeSink sink) {
  Dictionary& terms = context.data().terms();
  return sink(node.is_resource() ? terms.intern(node) : terms.intern(resource_spelled(node.lexical())));
}

/// The same for an endpoint. A literal that spells no IRI stays, and is then no statement's subject.
syntax::ExpressionPtr as_resource_in_sparql() {
  using Form = syntax::Special::Form;
  const auto call = [](std::string_view name, syntax::ExpressionPtr argument) {
    return syntax::make_expression({}, syntax::Call{ns::rq(name), {std::move(argument)}});
  };
  const auto node = syntax::make_expression({}, syntax::Variable{"input"});
  const auto spelled =
      syntax::make_expression({}, syntax::Special{Form::Coalesce, {call("iri", call("str", node)), node}});
  return syntax::make_expression({}, syntax::Special{Form::If, {call("isliteral", node), spelled, node}});
}

Value passes(const Item& verdict, const Value& node) {
  return Value::boolean(verdict.is(Item::Type::Resource) ? same_term(verdict.term(), node)
                                                         : verdict.as_boolean());
}

Expansion resources_of(ExpressionPtr list) {
  return [list = std::move(list)](Context& context, const Value& node, NodeSink sink) {
    const Item value = list->evaluate(Run::current(context), Item::node(node));
    absl::flat_hash_set<TermId> seen;
    return std::ranges::all_of(value.as_list(), [&](const Item& item) {
      const TermId resource = context.data().terms().intern(item.as_resource());
      return !seen.insert(resource).second || sink(resource);
    });
  };
}

/// The literals that are objects of a predicate, by lexical form, which no store has an index for.
class Literals {
 public:
  using Ids = absl::InlinedVector<TermId, 2>;

  Ids spelled(Run& run, const Arc::Choice& predicate, const std::string& text) {
    if (!program_) {
      Chain objects(run.engine());
      objects.follow({.predicates = predicate});
      objects.drop_repeats();
      program_ = std::move(objects).finish();
    }
    engine::Execution& execution = run.execution();
    if (version_.advance(execution) || !is_filled_) {
      is_filled_ = false;
      by_text_.clear();
      program_->solve(execution, {}, [&](algebra::IdRow row) {
        const Value& object = execution.terms()[row[0]];
        if (object.is_literal()) by_text_[object.lexical()].push_back(row[0]);
        return true;
      });
      is_filled_ = true;
    }
    const auto found = by_text_.find(text);
    return found != by_text_.end() ? found->second : Ids();
  }

 private:
  std::shared_ptr<const engine::Program> program_;
  engine::DataVersion version_;
  bool is_filled_ = false;
  absl::flat_hash_map<std::string, Ids> by_text_;
};

/// Going backward, a string stands for the IRI and for every literal with its characters.
Expansion nodes_spelled(const Value* iri) {
  const std::string key(iri != nullptr ? iri->text() : "");
  return [key, predicate = iri != nullptr ? Arc::Choice(*iri) : Arc::Choice()](
             Context& context, const Value& node, NodeSink sink) {
    Dictionary& terms = context.data().terms();
    if (node.is_resource()) return sink(terms.intern(node));
    Run& run = Run::current(context);
    Literals& literals = run.execution().attachments().get<std::unordered_map<std::string, Literals>>()[key];
    const std::string text = node.lexical();
    return sink(terms.intern(Kind::Iri, text)) &&
           std::ranges::all_of(literals.spelled(run, predicate, text), sink);
  };
}

}  // namespace

std::vector<Value> departure_nodes(const Item& list, bool is_backward) {
  std::vector<Value> nodes;
  nodes.reserve(list.as_list().size());
  for (const Item& item : list.as_list()) {
    const bool is_spelling = is_backward && !item.is(Item::Type::Resource);
    nodes.push_back(is_spelling ? Value::string(item.as_string()) : item.as_resource());
  }
  current_budget().tick(std::ssize(nodes));
  return nodes;
}

Node Chain::triple(Term subject, Term predicate, Term object) {
  const algebra::TriplePattern pattern{std::move(subject), std::move(predicate), std::move(object)};
  return builder_.triples({&pattern, 1});
}

Node Chain::single(const std::string& variable, const Value& node) {
  return builder_.values({{variable}, {{node}}});
}

void Chain::join(Node right) {
  pattern_ = pattern_ ? builder_.join(std::move(pattern_), std::move(right)) : std::move(right);
}

void Chain::start_at(const Value& resource) { pattern_ = single(variable_, resource); }

void Chain::start_at_given(bool are_resources) {
  pattern_ = builder_.table(source_function("given-nodes", given_nodes), {Term{variable_}});
  are_resources_ = are_resources;
  are_distinct_ = false;
}

void Chain::list_all_resources() {
  if (!std::exchange(wants_all_resources_, false)) return;
  const Term node{variable_};
  const Term one{builder_.new_variable()};
  const Term other{builder_.new_variable()};
  Node objects = builder_.filter(triple(one, other, node), literal_test(variable_, false));
  Node subjects_and_predicates = builder_.union_of(triple(node, one, other), triple(one, node, other));
  pattern_ = builder_.union_of(std::move(subjects_and_predicates), std::move(objects));
  are_distinct_ = false;
  drop_repeats();
}

/// Links stand side by side in the text, but each nests the algebra.
void Chain::count_link() { current_budget().require(&Limits::nesting, ++links_); }

void Chain::drop_repeats() {
  if (std::exchange(are_distinct_, true)) return;
  pattern_ = builder_.distinct(builder_.project(std::move(pattern_), {variable_}));
}

/// Makes the current nodes the set of nodes that the arc leaves.
void Chain::convert_for(const Arc& arc) {
  if (!are_resources_) {
    // A conversion costs more than a repeat, and most nodes are reached several times.
    drop_repeats();
    const std::string items = std::exchange(variable_, builder_.new_variable());
    auto conversion =
        arc.is_backward
            ? expansion_function("nodes-spelled", nodes_spelled(std::get_if<Value>(&arc.predicates)))
            : expansion_function("as-resource", as_resource, as_resource_in_sparql());
    join(builder_.table(std::move(conversion), {Term{items}, Term{variable_}}));
    are_resources_ = !arc.is_backward;
    are_distinct_ = false;
  }
  drop_repeats();
}

Term Chain::predicate_of(const Arc& arc) {
  if (const auto* iri = std::get_if<Value>(&arc.predicates)) return constant(*iri);
  Term predicate{builder_.new_variable()};
  if (const auto* list = std::get_if<ExpressionPtr>(&arc.predicates)) {
    has_effects_ = true;
    join(builder_.table(expansion_function("predicates", resources_of(*list)), {Term{variable_}, predicate}));
  }
  return predicate;
}

template <class Read>
algebra::Expression Chain::reading(const std::string& variable, const Evaluation& evaluation, Read read) {
  if (const auto* plain = std::get_if<PlainExpression>(&evaluation)) {
    const auto of_node = [evaluate = *plain, read](const Value& node) {
      return read(evaluate(Item::node(node)), node);
    };
    // A pure test could overtake one that must see the nodes which it drops.
    if (!has_effects_) return pure_function_of(variable, of_node);
    return function_of(variable, [of_node](Context&, const Value& node) { return of_node(node); });
  }
  has_effects_ = true;
  return function_of(variable,
                     [evaluate = std::get<1>(evaluation), read](Context& context, const Value& node) {
                       return read(evaluate(Run::current(context), Item::node(node)), node);
                     });
}

void Chain::follow(const Arc& arc) {
  count_link();
  // Every subject is among all the resources, so a plain forward arc needs no list of them.
  if (!arc.is_backward && !std::holds_alternative<ExpressionPtr>(arc.predicates))
    wants_all_resources_ = false;
  list_all_resources();
  convert_for(arc);
  const Term predicate = predicate_of(arc);
  const Term from{variable_};
  const auto* only = std::get_if<Value>(&arc.test);
  const std::string arrival = builder_.new_variable();
  const bool is_result = arc.yield == Arc::Yield::Arrival;
  const Term to = only != nullptr && !is_result ? constant(*only) : Term{arrival};
  join(arc.is_backward ? triple(to, predicate, from) : triple(from, predicate, to));
  if (only != nullptr && is_result) join(single(arrival, *only));
  if (const auto* test = std::get_if<ExpressionPtr>(&arc.test))
    pattern_ = builder_.filter(std::move(pattern_), reading(arrival, (*test)->evaluate, passes));
  if (const auto* test = std::get_if<PlainExpression>(&arc.test))
    pattern_ = builder_.filter(std::move(pattern_), reading(arrival, *test, passes));
  if (arc.yield != Arc::Yield::Departure) {
    variable_ = arc.yield == Arc::Yield::Arrival ? arrival : predicate.variable;
    are_resources_ = arc.is_backward || arc.yield == Arc::Yield::Predicate;
  }
  are_distinct_ = false;
}

void Chain::to_instances() {
  using Step = syntax::Path::Step;
  const syntax::Path below{Step::ZeroOrMore, {}, {{Step::Link, Value::iri(ns::rdfs("subClassOf"))}}};
  const Term subclass{builder_.new_variable()};
  join(builder_.table(engine::path_function(below, {.has_constant_end = true}), {subclass, Term{variable_}}));
  variable_ = builder_.new_variable();
  join(triple({variable_}, constant(Value::iri(ns::rdf("type"))), subclass));
  are_distinct_ = false;
  drop_repeats();
}

/// Runs a constant query argument on a node. Without one, the node is the result.
Chain::Evaluation Chain::asking(const Phrase* query, const Site& call, const Prologue& prologue) {
  if (query == nullptr) return compile_plain({Phrase::Form::Context});
  try {
    if (PlainExpression plain = compile_plain(parse_expression(query->constant.as_string(), prologue)))
      return plain;
  } catch (const Failure&) {  // NOLINT(bugprone-empty-catch): a mistake in it counts only if it is run
  }
  return [text = query->constant, call](Run& run, const Item& node) {
    return QueryString(run, text, call).evaluate(node);
  };
}

void Chain::refine(const Refinement& refinement, const Site& call, const Prologue& prologue) {
  list_all_resources();
  for (const Phrase& test : refinement.tests) {
    count_link();
    const auto accepts = [](const Item& verdict, const Value&) {
      return Value::boolean(verdict.as_boolean());
    };
    pattern_ =
        builder_.filter(std::move(pattern_), reading(variable_, asking(&test, call, prologue), accepts));
  }
  if (const auto& ordering = refinement.ordering) {
    const auto key = [is_by_number = ordering->is_by_number](const Item& value, const Value&) {
      return sort_key(value, is_by_number);
    };
    pattern_ = builder_.order(
        std::move(pattern_),
        {{reading(variable_, asking(ordering->key, call, prologue), key), ordering->is_descending}});
  }
  if (!refinement.window.is_everything()) {
    pattern_ = builder_.slice(builder_.project(std::move(pattern_), {variable_}), refinement.window);
  }
}

std::shared_ptr<const engine::Program> Chain::finish() && {
  list_all_resources();
  Node root = builder_.project(std::move(pattern_), {variable_});
  return std::make_shared<engine::Program>(engine_, std::move(builder_).finish(std::move(root)));
}

}  // namespace rasqal_ext::languages::versa
