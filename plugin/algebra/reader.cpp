#include "plugin/algebra/reader.h"

#include <algorithm>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/rebound.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::algebra {
namespace {

using redland::Algebra;
using redland::AlgebraNode;
using redland::items;

Window window_of(const AlgebraNode& slice) {
  return {static_cast<std::uint64_t>(slice.offset),
          slice.limit < 0 ? std::nullopt : std::optional(static_cast<std::uint64_t>(slice.limit))};
}

SlotSet variables_of(std::span<const Operand> operands) {
  SlotSet slots;
  for (const Operand& operand : operands) {
    if (operand.is_variable()) slots.add(operand.slot);
  }
  return slots;
}

class Reader {
 public:
  explicit Reader(const Tree& tree) : tree_(&tree) {}

  LogicalPlan read_tree() && {
    const AlgebraNode* root = tree_->root.get();
    if (root->operation == Algebra::Slice) logical_.window = window_of(*std::exchange(root, root->left));
    logical_.distinct = root->operation == Algebra::Distinct;
    outermost_ = logical_.distinct ? root->left : root;
    logical_.root = &read(*outermost_);
    logical_.columns = slots(outermost_->variables);
    logical_.outermost_variables = std::move(scope_);
    return std::move(logical_);
  }

 private:
  Slot slot(const std::string& name) {
    const auto [entry, is_new] = scope_.try_emplace(name, static_cast<Slot>(logical_.names.size()));
    if (is_new) logical_.names.push_back(name);
    return entry->second;
  }
  Slot slot(const rasqal_variable* variable) { return slot(redland::chars(variable->name)); }

  std::vector<Slot> slots(raptor_sequence* variables) {
    std::vector<Slot> list;
    for (const rasqal_variable* variable : items<rasqal_variable>(variables)) list.push_back(slot(variable));
    return list;
  }

  Operand operand(rasqal_literal* literal) {
    if (const rasqal_variable* variable = rasqal_literal_as_variable(literal)) return {{}, slot(variable)};
    return {redland::to_value(literal)};
  }

  Call side_of_equality(const Expression& side) {
    if (!side.function) return {nullptr, {slot(side.variable)}};
    Call call{side.function, {}, "a function"};
    for (const std::string& name : side.function->variables()) call.arguments.push_back(slot(name));
    return call;
  }

  Call call(const rasqal_expression& expression) {
    if (expression.op == RASQAL_EXPR_LITERAL) return {nullptr, {operand(expression.literal).slot}};
    const std::string iri(redland::text_of(expression.name));
    const Expression& source = tree_->functions.at(iri);
    Call call{source.function,
              {},
              iri.substr(iri.rfind(':', iri.rfind(':') - 1) + 1),
              {},
              source.candidates,
              source.source,
              source.comparison};
    for (const Expression& side : source.equated) call.equated.push_back(side_of_equality(side));
    for (const rasqal_expression* argument : items<rasqal_expression>(expression.args)) {
      call.arguments.push_back(operand(argument->literal).slot);
    }
    if (source.existence) {
      const Rebound inner(tree_, &source.existence->tree);
      call.sought = read(*tree_->root).as<Project>()->input;
      call.is_negated = source.existence->is_negated;
    }
    return call;
  }

  void add_conjuncts(const rasqal_expression& expression, std::vector<Call>& calls) {
    current_budget().check_stack();
    if (expression.op == RASQAL_EXPR_AND) {
      add_conjuncts(*expression.arg1, calls);
      add_conjuncts(*expression.arg2, calls);
    } else if (expression.op != RASQAL_EXPR_LITERAL || expression.literal->type != RASQAL_LITERAL_BOOLEAN) {
      calls.push_back(call(expression));
    }
  }

  Pattern& add(Pattern pattern) { return logical_.patterns.emplace_back(std::move(pattern)); }

  template <class Form>
  Pattern& over(const Pattern& input, Form form) {
    return add(algebra::over(input, std::move(form)));
  }

  Pattern& read(const AlgebraNode& node) {
    current_budget().check_stack();
    switch (node.operation) {
      case Algebra::Bgp: return tree_->tables.contains(&node) ? table(node, nullptr) : basic(node);
      case Algebra::Values: return rows(*node.bindings);
      case Algebra::Service: return remote(node);
      case Algebra::Join: return join(node);
      case Algebra::Union: return union_of(node);
      case Algebra::LeftJoin: return left_join(node);
      case Algebra::Diff: return minus(node);
      case Algebra::Filter: return filter(node);
      case Algebra::Graph: return in_graph(node);
      case Algebra::Aggregation: return group(node);
      case Algebra::OrderBy: return order(node);
      case Algebra::Project: return project(node);
      case Algebra::Distinct:
      case Algebra::Slice: {
        const Pattern& input = read(*node.left);
        return node.operation == Algebra::Slice ? over(input, Slice{&input, window_of(node)})
                                                : over(input, Distinct{&input});
      }
      default:
        throw Failure("the engine has no operator for algebra node " +
                      std::to_string(static_cast<int>(node.operation)));
    }
  }

  static const rasqal_triple& triple_at(const AlgebraNode& node, int index) {
    return *static_cast<rasqal_triple*>(raptor_sequence_get_at(node.triples, index));
  }

  Pattern& basic(const AlgebraNode& node) {
    Pattern& all = add({Join{}});
    for (int index = node.first_triple; node.triples != nullptr && index <= node.last_triple; ++index) {
      const rasqal_triple& triple = triple_at(node, index);
      const Match match{{operand(triple.subject), operand(triple.predicate), operand(triple.object)}};
      all.join(add({match, variables_of(match.terms), variables_of(match.terms)}));
    }
    return all;
  }

  Pattern& table(const AlgebraNode& node, const Pattern* input) {
    const auto& [function, arity] = tree_->tables.at(&node);
    std::vector<Operand> arguments;
    for (std::size_t index = 0; index < arity; ++index) {
      const rasqal_triple& triple = triple_at(node, node.first_triple + static_cast<int>(index / 2));
      arguments.push_back(operand(index % 2 == 0 ? triple.subject : triple.object));
    }
    if (!function) {
      Parameters parameters;
      for (const Operand& argument : arguments) parameters.slots.push_back(argument.slot);
      return add(
          {.form = parameters, .possible = variables_of(arguments), .computed = variables_of(arguments)});
    }
    const TableFunction::Traits traits = function->traits();
    const SlotSet outputs = variables_of(std::span(arguments).subspan(traits.inputs));
    const TableCall call{input, function, arguments};
    Pattern& pattern = input != nullptr ? over(*input, call) : add({call});
    if (traits.binds_all) pattern.certain |= outputs;
    pattern.possible |= outputs;
    pattern.computed |= outputs;
    pattern.is_pure &= traits.is_pure;
    return pattern;
  }

  Pattern& rows(const redland::Bindings& bindings) {
    Rows table{slots(bindings.variables)};
    SlotSet undefined;
    for (rasqal_row* row : items<rasqal_row>(bindings.rows)) {
      std::vector<Value>& cells = table.rows.emplace_back();
      for (const Slot column : table.slots) {
        cells.push_back(redland::to_value(redland::fields(row).values[cells.size()]));
        if (!cells.back().is_bound()) undefined.add(column);
      }
    }
    const SlotSet columns(table.slots);
    return add({std::move(table), columns - undefined, columns});
  }

  Pattern& remote(const AlgebraNode& node) {
    const auto& [endpoint, prologue, group_text, names, certain] = tree_->services.at(&node);
    Remote service{.endpoint = {endpoint.constant, endpoint.is_variable() ? slot(endpoint.variable) : 0},
                   .prologue = prologue,
                   .group_text = group_text,
                   .silent = node.silent != 0,
                   .names = names};
    for (const std::string& name : names) {
      service.slots.push_back(slot(name));
      if (certain.contains(name)) service.answered.add(service.slots.back());
    }
    return add({.form = service,
                .possible = SlotSet(service.slots),
                .locators = variables_of({&service.endpoint, 1})});
  }

  Pattern& join(const AlgebraNode& node) {
    Pattern& left = read(*node.left);
    const AlgebraNode& right = *node.right;
    if (right.operation == Algebra::Assign) {
      const Extend extend{&left, slot(right.variable), call(*right.expression)};
      Pattern& pattern = over(left, extend);
      pattern.possible.add(extend.target);
      pattern.computed.add(extend.target);
      pattern.is_pure &= extend.value.is_pure();
      return pattern;
    }
    if (const auto found = tree_->tables.find(&right); found != tree_->tables.end() &&
                                                       found->second.function &&
                                                       found->second.function->traits().inputs != 0) {
      return table(right, &left);
    }
    Pattern& all = left.as<Join>() != nullptr ? left : over(left, Join{{&left}});
    all.join(read(right));
    return all;
  }

  Pattern& union_of(const AlgebraNode& node) {
    Pattern& left = read(*node.left);
    const Pattern& right = read(*node.right);
    Pattern& all = left.as<Union>() != nullptr ? left : over(left, Union{{&left}});
    std::get<Union>(all.form).branches.push_back(&right);
    all.certain = all.certain & right.certain;
    all.include(right);
    return all;
  }

  Pattern& left_join(const AlgebraNode& node) {
    LeftJoin optional{&read(*node.left), &read(*node.right)};
    add_conjuncts(*node.expression, optional.conditions);
    Pattern& pattern = over(*optional.left, optional);
    pattern.include(*optional.right);
    pattern.is_pure &= std::ranges::all_of(optional.conditions, &Call::is_pure);
    return pattern;
  }

  Pattern& minus(const AlgebraNode& node) {
    const Minus difference{&read(*node.left), &read(*node.right)};
    Pattern& pattern = over(*difference.left, difference);
    pattern.is_pure &= difference.right->is_pure;
    return pattern;
  }

  Pattern& filter(const AlgebraNode& node) {
    Pattern& input = read(*node.left);
    Pattern& pattern = input.as<Filter>() != nullptr ? input : over(input, Filter{&input});
    auto& form = std::get<Filter>(pattern.form);
    const Call& condition = form.conditions.emplace_back(call(*node.expression));
    pattern.is_pure &= condition.is_pure();
    return pattern;
  }

  Pattern& in_graph(const AlgebraNode& node) {
    const InGraph graph{&read(*node.left), operand(node.graph)};
    Pattern& pattern = over(*graph.input, graph);
    pattern.certain |= variables_of({&graph.name, 1});
    pattern.possible |= pattern.certain;
    pattern.locators |= variables_of({&graph.name, 1});
    return pattern;
  }

  Group::Aggregate aggregate(const rasqal_expression& expression, const Pattern& input) {
    using Function = syntax::Aggregate::Function;
    Group::Aggregate result{expression.op == RASQAL_EXPR_FUNCTION ? Function::List : Function::GroupConcat,
                            (expression.flags & RASQAL_EXPR_FLAG_DISTINCT) != 0};
    for (const auto& [function, operation] : aggregate_operations) {
      if (operation == expression.op) result.function = function;
    }
    if (expression.literal != nullptr) result.separator = redland::to_value(expression.literal).text();
    const rasqal_expression& argument =
        expression.arg1 != nullptr ? *expression.arg1 : *items<rasqal_expression>(expression.args)[0];
    result.counts_rows = argument.op == RASQAL_EXPR_VARSTAR;
    result.argument = result.counts_rows ? Call{nullptr, input.possible.list()} : call(argument);
    if (result.counts_rows) {
      std::erase_if(result.argument.arguments,
                    [&](Slot each) { return logical_.names[each].starts_with('#'); });
    }
    return result;
  }

  Pattern& group(const AlgebraNode& node) {
    const bool has_keys = node.left->operation == Algebra::Group;
    Group grouping;
    for (const rasqal_expression* key :
         items<rasqal_expression>(has_keys ? node.left->expressions : nullptr)) {
      grouping.keys.push_back(operand(key->literal).slot);
    }
    const SlotSet keys(grouping.keys);
    const std::vector<Slot> targets = slots(node.variables);
    // Only the keys are the same variables on both sides, so `(SUM(?n) AS ?n)` has two.
    const decltype(scope_) outside = scope_;
    absl::erase_if(scope_, [&](const auto& variable) { return !keys.contains(variable.second); });
    grouping.input = &read(has_keys ? *node.left->left : *node.left);
    bool is_pure = grouping.input->is_pure;
    for (const rasqal_expression* expression : items<rasqal_expression>(node.expressions)) {
      Group::Aggregate& added = grouping.aggregates.emplace_back(aggregate(*expression, *grouping.input));
      added.target = targets[grouping.aggregates.size() - 1];
      is_pure &= added.argument.is_pure();
    }
    for (const auto& [name, own] : outside) scope_[name] = own;
    return add({grouping,
                keys & grouping.input->certain,
                keys | SlotSet(targets),
                is_pure,
                {},
                keys | SlotSet(targets)});
  }

  Pattern& order(const AlgebraNode& node) {
    const Pattern& input = read(*node.left);
    Pattern& pattern = over(input, Order{&input});
    for (const rasqal_expression* condition : items<rasqal_expression>(node.expressions)) {
      const Order::Key key{call(*condition->arg1), condition->op == RASQAL_EXPR_ORDER_COND_DESC};
      std::get<Order>(pattern.form).keys.push_back(key);
      pattern.is_pure &= key.value.is_pure();
    }
    return pattern;
  }

  Pattern& project(const AlgebraNode& node) {
    const std::vector<Slot> columns = slots(node.variables);
    decltype(scope_) outer;
    if (&node != outermost_) {
      outer = std::exchange(scope_, {});
      for (const Slot column : columns) scope_.emplace(logical_.names[column], column);
    }
    const Pattern& input = read(*node.left);
    if (&node != outermost_) scope_ = std::move(outer);
    const SlotSet projected(columns);
    Pattern& pattern = over(input, Project{&input, columns});
    pattern.certain = input.certain & projected;
    pattern.possible = input.possible & projected;
    return pattern;
  }

  const Tree* tree_;
  const AlgebraNode* outermost_ = nullptr;
  LogicalPlan logical_;
  absl::flat_hash_map<std::string, Slot> scope_;
};

}  // namespace

LogicalPlan read(const Tree& tree) { return Reader(tree).read_tree(); }

}  // namespace rasqal_ext::algebra
