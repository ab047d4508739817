#include "plugin/languages/versa/compiler.h"

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/languages/versa/chain.h"
#include "plugin/languages/versa/extensions.h"
#include "plugin/languages/versa/functions.h"

namespace rasqal_ext::languages::versa {
namespace {

using Form = Phrase::Form;
using Operands = std::vector<ExpressionPtr>;
using Evaluated = absl::InlinedVector<Item, 4>;

ExpressionPtr make(Expression expression) { return std::make_shared<Expression>(std::move(expression)); }

ExpressionPtr context_item() {
  return make({[](Run&, const Item& context) { return context; }, true});
}

bool reads_context(const Operands& operands) {
  return std::ranges::any_of(operands, [](const ExpressionPtr& operand) { return operand->reads_context; });
}

/// An expression that applies `body` to the values of its operands.
template <class Body>
ExpressionPtr applying(const Operands& operands, Body body) {
  const auto evaluate = [operands, body = std::move(body)](Run& run, const Item& context) {
    Budget& budget = run.execution().budget();
    budget.check_stack();
    budget.tick(std::ssize(operands));
    Evaluated values;
    for (const ExpressionPtr& operand : operands) values.push_back(operand->evaluate(run, context));
    return body(run, std::span<const Item>(values));
  };
  return make({evaluate, reads_context(operands)});
}

ExpressionPtr calling(const Builtin& builtin, const Site& site, Operands operands) {
  const bool takes_context = operands.size() < builtin.context_below;
  if (takes_context) operands.insert(operands.begin(), context_item());
  return applying(operands, [&builtin, site, takes_context](Run& run, std::span<const Item> arguments) {
    return builtin.body({&run, site, arguments, takes_context});
  });
}

/// `and` or `or`: the first operand that is `decisive` is the answer.
ExpressionPtr connective(const Operands& operands, bool decisive) {
  const auto evaluate = [=](Run& run, const Item& context) {
    run.execution().budget().check_stack();
    const bool is_decided = std::ranges::any_of(operands, [&](const ExpressionPtr& operand) {
      return operand->evaluate(run, context).as_boolean() == decisive;
    });
    return Item::boolean(is_decided == decisive);
  };
  return make({evaluate, reads_context(operands)});
}

void check_arity(const Phrase& call, Arity arity) {
  if (arity.allows(call.operands.size())) return;
  std::string wanted = std::to_string(arity.least);
  if (arity.most != arity.least)
    wanted += arity.most == Arity::any ? " or more" : " to " + std::to_string(arity.most);
  call.site.fail(call.name + " takes " + wanted + (wanted == "1" ? " argument" : " arguments") + ", not " +
                 std::to_string(call.operands.size()));
}

bool is_call(const Phrase& phrase, std::string_view name) {
  return phrase.form == Form::Call && phrase.name == name;
}

const Value* as_iri(const Phrase& phrase) {
  return phrase.form == Form::Constant && phrase.constant.is(Item::Type::Resource) ? &phrase.constant.term()
                                                                                   : nullptr;
}

/// The `c` of `eq(c)` or `eq(., c)`, if it is a constant; else null.
const Item* equated_with_context(const Phrase& test) {
  const std::vector<Phrase>& operands = test.operands;
  const bool has_context =
      operands.size() == 1 || (operands.size() == 2 && operands[0].form == Form::Context);
  return is_call(test, "eq") && has_context && operands.back().form == Form::Constant
             ? &operands.back().constant
             : nullptr;
}

/// The list under any number of refinements.
struct Unrefined {
  const Phrase* list;
  bool is_sorted = false;  ///< by them, with more than one item left
};

Unrefined unrefined(const Phrase& phrase) {
  Unrefined found{&phrase};
  for (bool is_single = false; const std::optional<Refinement> refinement = refinement_of(*found.list);) {
    current_budget().tick();
    is_single |= refinement->window.limit == 1U;
    found = {found.list->operands.data(), found.is_sorted || (refinement->ordering && !is_single)};
  }
  return found;
}

/// The expression whose value a chain is given, if any, and what that stands for.
struct Route {
  enum class Start { Subjects, Objects, Class };

  std::vector<Value> given_nodes(Run& run, const Item& context) const {
    if (!source) return {};
    const Item value = source->evaluate(run, context);
    if (start == Start::Class) return {value.as_resource()};
    return departure_nodes(value, start == Start::Objects);
  }

  ExpressionPtr source;
  Start start = Start::Subjects;
};

ExpressionPtr running(Chain chain, const Route& route) {
  const auto stream = [program = std::move(chain).finish(), route](Run& run, const Item& context,
                                                                   ItemSink sink) {
    run.execution().budget().check_stack();
    return run.solve(*program, route.given_nodes(run, context), sink);
  };
  const auto evaluate = [stream](Run& run, const Item& context) {
    Items items;
    stream(run, context, [&](const Item& item) {
      append(items, item);
      return true;
    });
    return Item::list(std::move(items));
  };
  return make({evaluate, route.source && route.source->reads_context, stream});
}

class Compiler {
 public:
  Compiler(engine::Engine& engine, const ldscript::Library& library, const Prologue& prologue)
      : engine_(engine), library_(library), prologue_(prologue) {}

  Unit compile_unit(const Phrase& phrase, Use use) && {
    ExpressionPtr expression = use == Use::Repeated ? kept(phrase, compile(phrase)) : compile(phrase);
    return {std::move(expression), std::move(variables_)};
  }

 private:
  /// An expression that ignores the context is evaluated once, however many nodes ask for it.
  static ExpressionPtr kept(const Phrase& phrase, ExpressionPtr expression) {
    if (expression->reads_context || phrase.form == Form::Constant || phrase.form == Form::Variable) {
      return expression;
    }
    return make(
        {[inner = std::move(expression)](Run& run, const Item&) { return run.evaluate_once(*inner); }});
  }

  Operands operands_of(const Phrase& phrase, bool adds_context = false) {
    Operands operands;
    for (const Phrase& operand : phrase.operands) operands.push_back(compile(operand));
    if (adds_context || reads_context(operands)) {
      std::ranges::transform(phrase.operands, operands, operands.begin(), kept);
    }
    return operands;
  }

  ExpressionPtr compile(const Phrase& phrase) {
    current_budget().check_stack();
    current_budget().tick();
    if (is_chain(phrase)) {
      Chain chain(engine_);
      const Route route = add_to_chain(phrase, chain);
      return running(std::move(chain), route);
    }
    switch (phrase.form) {
      case Form::Constant: return make({[value = phrase.constant](Run&, const Item&) { return value; }});
      case Form::Context: return context_item();
      case Form::Variable:
        variables_.emplace_back(phrase.name, phrase.site);
        return make({[name = phrase.name](Run& run, const Item&) { return run.variable(name); }});
      case Form::List:
        return applying(operands_of(phrase), [](Run&, std::span<const Item> items) {
          return Item::list({items.begin(), items.end()});
        });
      case Form::Negation:
        return applying(operands_of(phrase), [](Run&, std::span<const Item> values) {
          return Item::number(-values[0].as_number());
        });
      case Form::Arithmetic: return arithmetic(phrase);
      case Form::PrefixedCall: return extension_call(phrase);
      default: return call(phrase);
    }
  }

  ExpressionPtr arithmetic(const Phrase& phrase) {
    return applying(operands_of(phrase), [operators = phrase.operators](Run&, std::span<const Item> values) {
      return calculate(values, operators);
    });
  }

  ExpressionPtr call(const Phrase& phrase) {
    if (phrase.name == "and" || phrase.name == "or") {
      check_arity(phrase, {1, Arity::any});
      return connective(operands_of(phrase), phrase.name == "or");
    }
    const Builtin* builtin = find_builtin(phrase.name);
    if (builtin == nullptr) phrase.site.fail("there is no function '" + phrase.name + "'");
    check_arity(phrase, builtin->arity);
    return calling(*builtin, phrase.site,
                   operands_of(phrase, phrase.operands.size() < builtin->context_below));
  }

  ExpressionPtr extension_call(const Phrase& phrase) {
    ExtensionCall extension{phrase.constant.as_string(), {}, phrase.site};
    if (!library_.defines(extension.iri, phrase.operands.size())) {
      if (const Function* function = library_.registry().find(extension.iri))
        check_arity(phrase, function->arity);
      phrase.site.fail("no definition of " + phrase.name + " takes this number of arguments");
    }
    for (const Phrase& operand : phrase.operands) {
      extension.is_written_as_list.push_back(operand.form == Form::List || is_call(operand, "list"));
    }
    return applying(operands_of(phrase), std::move(extension));
  }

  bool is_chain(const Phrase& phrase) const {
    const Phrase& list = *unrefined(phrase).list;
    return list.form == Form::Traversal || is_call(list, "type") || is_call(list, "all") ||
           (list.form == Form::PrefixedCall && !library_.defines(list.constant.term().text()));
  }

  Route start_chain(const Phrase& phrase, Route::Start start, Chain& chain) {
    // The planner may turn a join around, but always starts with given nodes, and so keeps their order.
    if (start != Route::Start::Class && is_chain(phrase) && !unrefined(phrase).is_sorted) {
      return add_to_chain(phrase, chain);
    }
    if (const Value* iri = as_iri(phrase)) {
      chain.start_at(*iri);
      return {};
    }
    chain.start_at_given(start != Route::Start::Objects);
    return {compile(phrase), start};
  }

  Route add_to_chain(const Phrase& phrase, Chain& chain) {
    current_budget().check_stack();
    if (const std::optional<Refinement> refinement = refinement_of(phrase)) {
      Route route = add_to_chain(phrase.operands[0], chain);
      chain.refine(*refinement, phrase.site, prologue_);
      return route;
    }
    if (phrase.form == Form::Traversal) return add_traversals(phrase, chain);
    if (phrase.form == Form::PrefixedCall) return add_property(phrase, chain);
    if (phrase.name == "all") {
      chain.start_at_all_resources();
      return {};
    }
    check_arity(phrase, {1, 1});
    Route route = start_chain(phrase.operands[0], Route::Start::Class, chain);
    chain.to_instances();
    return route;
  }

  Route add_property(const Phrase& phrase, Chain& chain) {
    if (phrase.operands.size() > 1) {
      phrase.site.fail("there is no function " + phrase.name + ", and a property takes at most one argument");
    }
    const Phrase context{Form::Context};
    Route route =
        start_chain(phrase.operands.empty() ? context : phrase.operands[0], Route::Start::Subjects, chain);
    chain.follow({.predicates = phrase.constant.term()});
    return route;
  }

  Route add_traversals(const Phrase& phrase, Chain& chain) {
    const bool starts_backward = phrase.operators[0] == Operator::Backward;
    Route route = start_chain(phrase.operands[0],
                              starts_backward ? Route::Start::Objects : Route::Start::Subjects, chain);
    for (std::size_t index = 0; index < phrase.operators.size(); ++index) {
      const Operator operation = phrase.operators[index];
      const bool is_backward = operation == Operator::Backward;
      chain.follow({is_backward, choice(phrase.operands[2 * index + 1]),
                    test_of(phrase.operands[2 * index + 2], is_backward),
                    operation == Operator::ForwardFilter ? Arc::Yield::Departure : Arc::Yield::Arrival});
    }
    return route;
  }

  Arc::Choice choice(const Phrase& phrase) {
    if (const Value* iri = as_iri(phrase)) return *iri;
    return kept(phrase, compile(phrase));
  }

  Arc::Test test_of(const Phrase& phrase, bool is_backward) {
    if (phrase.form == Form::Constant && phrase.constant.as_boolean()) return {};
    if (const Value* iri = as_iri(phrase)) return *iri;
    // A subject is no literal, so only one term has those characters. An object may be any of many.
    if (const Item* equal = is_backward ? equated_with_context(phrase) : nullptr)
      return Value::iri(equal->as_string());
    if (PlainExpression plain = compile_plain(phrase)) return plain;
    return kept(phrase, compile(phrase));
  }

  engine::Engine& engine_;
  const ldscript::Library& library_;
  const Prologue& prologue_;
  std::vector<std::pair<std::string, Site>> variables_;
};

}  // namespace

Unit compile(engine::Engine& engine, const ldscript::Library& library, const Prologue& prologue,
             const Phrase& phrase, Use use) {
  return Compiler(engine, library, prologue).compile_unit(phrase, use);
}

Unit compile_string(engine::Engine& engine, const ldscript::Library& library, std::string_view text,
                    const Prologue& prologue) {
  return compile(engine, library, prologue, parse_expression(text, prologue), Use::Repeated);
}

}  // namespace rasqal_ext::languages::versa
