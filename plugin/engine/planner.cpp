#include "plugin/engine/planner.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "functions/registry.h"
#include "plugin/engine/join_table.h"

namespace rasqal_ext::engine {
namespace {

using algebra::Operand;
using algebra::Pattern;
using algebra::SlotSet;

/// A pipeline under construction, and what is known of the row at its end.
struct PipelineBuilder {
  Estimator estimator;
  SlotSet certain;
  SlotSet maybe;
  /// Whether more than one row may get here.
  bool repeats = false;
  std::vector<Waiting> waiting;
  Pipeline pipeline;
  Operator* last = nullptr;

  /// A pipeline that runs for each row of this one.
  PipelineBuilder branch() const { return {estimator, certain, maybe, repeats}; }
  void binds(const Pattern& pattern) {
    certain |= pattern.certain;
    maybe |= pattern.possible;
    repeats = true;
  }
};

/// What the modifiers above an ORDER BY will use of it.
struct Requirements {
  const Slots* columns = nullptr;
  std::optional<std::uint64_t> rows;
};

SlotSet variables_of(const std::vector<Call>& calls) {
  SlotSet slots;
  for (const Call& call : calls) slots |= SlotSet(call.arguments);
  return slots;
}

/// Each pattern is planned to run on the rows of those before it. Where SPARQL's bottom-up meaning
/// would differ, because an expression or an optional part could see an outer binding, the pattern
/// is isolated from those variables.
class Planner {
 public:
  Planner(Execution& execution, const PlanRequest& request) : execution_(execution), request_(request) {
    result_.blank_row.resize(request.logical.names.size());
  }

  Operators plan_query() && {
    PipelineBuilder line{Estimator(execution_, result_.tables, execution_.scope().graph),
                         request_.substituted, request_.substituted};
    const Pattern& root = *request_.logical.root;
    if (request_.window.is_everything()) {
      add(root, line);
    } else {
      add_form(algebra::Slice{&root, request_.window}, root, line, {});
    }
    result_.root = line.pipeline;
    return std::move(result_);
  }

 private:
  std::string text(Slot slot) const { return " ?" + request_.logical.names[slot]; }
  std::string text(const Operand& operand) const {
    if (operand.is_variable()) return text(operand.slot);
    return " " + (operand.constant.is(Kind::Iri) ? short_name(operand.constant.text())
                                                 : to_turtle(operand.constant));
  }
  std::string text(const Call& call) const {
    return (call.function ? " " + call.name + " of" : "") + text(call.arguments);
  }
  std::string text(const algebra::Order::Key& key) const {
    return text(key.value) + (key.descending ? " descending" : "");
  }
  template <std::ranges::range Items>
  std::string text(const Items& items) const {
    std::string all;
    for (const auto& item : items) all += text(item);
    return all;
  }

  template <class... Details>
  void note(std::string_view name, const Details&... details) {
    if (!request_.wants_outline) return;
    result_.outline.append(2 * std::min<std::size_t>(depth_, 40), ' ').append(name);
    ((result_.outline += text(details)), ...);
    result_.outline += '\n';
  }
  void note_estimate(const Pattern& pattern, PipelineBuilder& line) {
    if (!request_.wants_outline) return;
    const auto rows =
        static_cast<std::uint64_t>(std::ceil(std::min(line.estimator.rows(pattern, line.maybe), 1e18)));
    result_.outline.insert(result_.outline.size() - 1,
                           "  (about " + std::to_string(rows) + (line.repeats ? " a row)" : ")"));
  }

  Slot new_slot(TermId content) {
    result_.blank_row.push_back(content);
    return static_cast<Slot>(result_.blank_row.size() - 1);
  }
  Slot slot_of(const Operand& operand) {
    return operand.is_variable() ? operand.slot : new_slot(execution_.terms().intern(operand.constant));
  }

  void append(PipelineBuilder& line, OperatorPtr step) {
    Operator* added = result_.all.emplace_back(std::move(step)).get();
    (line.last != nullptr ? line.last->successor : line.pipeline.first) = added;
    line.last = added;
  }

  template <class Body>
  Pipeline nested(PipelineBuilder line, Body body) {
    ++depth_;
    body(line);
    --depth_;
    return line.pipeline;
  }
  Pipeline nested(const Pattern& pattern, PipelineBuilder line, Requirements required = {}) {
    return nested(std::move(line), [&](PipelineBuilder& inner) { add(pattern, inner, required); });
  }
  PipelineBuilder apart_from(const PipelineBuilder& line) const {
    return {line.estimator, request_.substituted, request_.substituted};
  }

  /// Runs `body` on `line`, or on a line that cannot see those of `unsafe` that may be bound.
  template <class Body>
  void isolated(const SlotSet& unsafe, PipelineBuilder& line, Body body) {
    const SlotSet hidden = (unsafe & line.maybe) - request_.substituted;
    if (hidden.empty()) {
      body(line);
      return;
    }
    note("isolate from", hidden.list());
    const PipelineBuilder inner{line.estimator, line.certain - hidden, line.maybe - hidden, line.repeats};
    append(line, isolate(nested(inner, body), hidden.list()));
  }

  void add_filter(const Call& condition, PipelineBuilder& line) {
    note("filter", condition);
    append(line, filter(condition));
  }

  void add_ready_filters(PipelineBuilder& line) {
    std::erase_if(line.waiting, [&](const Waiting& waiting) {
      const bool is_ready = line.certain.includes(waiting.needs);
      if (is_ready) add_filter(*waiting.condition, line);
      return is_ready;
    });
  }

  void add_filtered(const Pattern& input, const std::vector<Call>& conditions, PipelineBuilder& line) {
    const auto is_fixed = [&](const Call& side) {
      return request_.substituted.includes(SlotSet(side.arguments));
    };
    for (const Call& condition : conditions) {
      if (!condition.is_pure()) continue;
      line.waiting.push_back({&condition, SlotSet(condition.arguments) & input.possible,
                              std::ranges::any_of(condition.equated, is_fixed)});
    }
    add_ready_filters(line);
    add(input, line);
    for (const Call& condition : conditions) {
      const auto is_this = [&](const Waiting& waiting) { return waiting.condition == &condition; };
      if (!condition.is_pure() || std::erase_if(line.waiting, is_this) != 0) add_filter(condition, line);
    }
  }

  bool is_hashed(const Pattern& pattern, const PipelineBuilder& line) const {
    if (!line.repeats) return false;
    const SlotSet varying = line.maybe - request_.substituted;
    if (is_blocking(pattern) || shares_only_results(pattern, varying)) return true;
    return !pattern.possible.overlaps(varying) &&
           (pattern.as<algebra::Project>() != nullptr ||
            (!pattern.is_pure && pattern.as<algebra::Extend>() != nullptr));
  }

  /// Each side puts the hash of its value in one slot, on which they are then joined.
  void add_hashed_by_value(const Pattern& pattern, const Equality& equality, PipelineBuilder& line) {
    note("hash join on equal values:", *equality.of_row, *equality.of_pattern);
    Slots slots = pattern.possible.list();
    const Slot hash = slots.emplace_back(new_slot(no_term));
    const Pipeline input = nested(apart_from(line), [&](PipelineBuilder& inner) {
      add(pattern, inner);
      append(inner, hash_value(*equality.of_pattern, hash));
    });
    append(line, hash_value(*equality.of_row, hash));
    append(line, pattern.as<algebra::Match>() != nullptr ? lasting_hash_join(input, slots)
                                                         : hash_join(input, slots, kept_tables_++));
  }

  void add(const Pattern& pattern, PipelineBuilder& line, Requirements required = {}) {
    execution_.budget().check_stack();
    const bool is_join = pattern.as<algebra::Join>() != nullptr;
    if (const auto equality = is_join ? std::nullopt : tying_equality(pattern, line.maybe, line.waiting)) {
      add_hashed_by_value(pattern, *equality, line);
    } else if (is_hashed(pattern, line)) {
      const Slots slots = pattern.possible.list();
      note("hash join on", (pattern.possible & line.maybe).list());
      const Pipeline input = nested(pattern, apart_from(line), required);
      append(line, hash_join(input, slots, kept_tables_++));
    } else {
      // An effect must happen for the solutions that a later filter drops, too.
      std::vector<Waiting> held;
      if (!pattern.is_pure && !is_join) held = std::exchange(line.waiting, {});
      std::visit([&](const auto& form) { add_form(form, pattern, line, required); }, pattern.form);
      line.waiting.insert(line.waiting.end(), held.begin(), held.end());
    }
    if (!is_join) line.binds(pattern);
    add_ready_filters(line);
  }

  void add_form(const algebra::Match& match, const Pattern& pattern, PipelineBuilder& line, Requirements) {
    note("scan", match.terms);
    note_estimate(pattern, line);
    append(line, scan({slot_of(match.terms[0]), slot_of(match.terms[1]), slot_of(match.terms[2])}));
  }

  void add_form(const algebra::TableCall& call, const Pattern&, PipelineBuilder& line, Requirements) {
    const algebra::TableFunction::Traits traits = call.function->traits();
    Slots slots;
    for (const Operand& argument : call.arguments) slots.push_back(slot_of(argument));
    const SlotSet inputs{std::span(slots).first(traits.inputs)};
    isolated(call.input != nullptr ? inputs - call.input->certain : inputs, line, [&](PipelineBuilder& own) {
      if (call.input != nullptr) add(*call.input, own);
      note(traits.name, call.arguments);
      append(own, call_table(own.estimator.table(*call.function), slots));
    });
  }

  void add_form(const algebra::Parameters& parameters, const Pattern&, PipelineBuilder& line, Requirements) {
    note("parameters", parameters.slots);
    append(line, join_arguments(parameters.slots));
    for (std::size_t index = 0; index < parameters.slots.size(); ++index) {
      if (request_.bound_arguments.at(index)) line.certain.add(parameters.slots[index]);
    }
  }

  void add_form(const algebra::Rows& rows, const Pattern&, PipelineBuilder& line, Requirements) {
    note("values", rows.slots);
    auto table = std::make_shared<JoinTable>(rows.slots);
    for (const std::vector<Value>& row : rows.rows) {
      Ids ids;
      for (const Value& value : row) ids.push_back(execution_.terms().intern(value));
      table->add(ids);
    }
    append(line, join_rows(std::move(table)));
  }

  void add_form(const algebra::Remote& service, const Pattern&, PipelineBuilder& line, Requirements) {
    note("service", service.endpoint);
    append(line, join_service(service, slot_of(service.endpoint)));
  }

  void add_form(const algebra::Join& join, const Pattern&, PipelineBuilder& line, Requirements) {
    for (const Pattern* part : line.estimator.join_order(join.parts, line.maybe, line.waiting))
      add(*part, line);
  }

  void add_form(const algebra::Union& alternatives, const Pattern&, PipelineBuilder& line, Requirements) {
    std::vector<Pipeline> branches;
    for (const Pattern* branch : alternatives.branches) {
      note(branches.empty() ? "either" : "or");
      branches.push_back(nested(*branch, line.branch()));
    }
    append(line, union_of(std::move(branches)));
  }

  void add_form(const algebra::LeftJoin& join, const Pattern&, PipelineBuilder& line, Requirements) {
    isolated((join.right->possible | variables_of(join.conditions)) - join.left->certain, line,
             [&](PipelineBuilder& own) {
               add(*join.left, own);
               note("optional");
               append(own, optional(nested(own.branch(), [&](PipelineBuilder& right) {
                        add_filtered(*join.right, join.conditions, right);
                      })));
             });
  }

  void add_form(const algebra::Minus& minus, const Pattern&, PipelineBuilder& line, Requirements) {
    const SlotSet shared = (minus.left->possible & minus.right->possible) - request_.substituted;
    isolated(minus.right->possible - minus.left->certain, line, [&](PipelineBuilder& own) {
      add(*minus.left, own);
      if (shared.empty()) return;
      if ((minus.left->certain & minus.right->certain).includes(shared)) {
        note("minus, by lookup");
        append(own, unless(nested(*minus.right, own.branch())));
      } else {
        note("minus, by hashing", shared.list());
        const Pipeline right = nested(*minus.right, apart_from(own));
        append(own, hash_minus(right, shared.list(), kept_tables_++));
      }
    });
  }

  void add_form(const algebra::Filter& test, const Pattern&, PipelineBuilder& line, Requirements) {
    isolated(variables_of(test.conditions) - test.input->certain, line,
             [&](PipelineBuilder& own) { add_filtered(*test.input, test.conditions, own); });
  }

  void add_form(const algebra::Extend& extension, const Pattern&, PipelineBuilder& line, Requirements) {
    isolated(SlotSet(extension.value.arguments) - extension.input->certain, line, [&](PipelineBuilder& own) {
      add(*extension.input, own);
      note("bind", extension.target, extension.value);
      append(own, extend(extension));
    });
  }

  void add_form(const algebra::InGraph& graph, const Pattern&, PipelineBuilder& line, Requirements) {
    note("in graph", graph.name);
    PipelineBuilder inner{line.estimator.within(graph.name), line.certain, line.maybe, line.repeats};
    if (graph.name.is_variable()) {
      inner.certain.add(graph.name.slot);
      inner.maybe.add(graph.name.slot);
      inner.repeats = true;
    }
    const Pipeline input = nested(*graph.input, std::move(inner));
    append(line, in_graph(input, slot_of(graph.name)));
  }

  void add_form(const algebra::Group& grouping, const Pattern&, PipelineBuilder& line, Requirements) {
    note(grouping.keys.empty() ? "aggregate" : "group by", grouping.keys);
    append(line, group(nested(*grouping.input, line.branch()), grouping));
  }

  void add_form(const algebra::Order& ordering, const Pattern& pattern, PipelineBuilder& line,
                Requirements required) {
    note(required.rows ? "top " + std::to_string(*required.rows) + " by" : "order by", ordering.keys);
    const SlotSet kept =
        required.columns != nullptr ? SlotSet(*required.columns) & pattern.possible : pattern.possible;
    append(line, order(nested(*ordering.input, line.branch()), ordering, kept.list(), required.rows));
  }

  void add_form(const algebra::Project& project, const Pattern&, PipelineBuilder& line,
                Requirements required) {
    add(*project.input, line, {&project.slots, required.rows});
  }

  void add_form(const algebra::Distinct& form, const Pattern& pattern, PipelineBuilder& line, Requirements) {
    note("distinct", pattern.possible.list());
    append(line, distinct(nested(*form.input, line.branch()), pattern.possible.list()));
  }

  void add_form(const algebra::Slice& form, const Pattern&, PipelineBuilder& line, Requirements) {
    const auto& [offset, limit] = form.window;
    note("skip " + std::to_string(offset) + (limit ? ", take " + std::to_string(*limit) : ""));
    const Requirements required{nullptr, limit ? std::optional(offset + *limit) : std::nullopt};
    append(line, slice(nested(*form.input, line.branch(), required), form.window));
  }

  Execution& execution_;
  const PlanRequest& request_;
  Operators result_;
  std::size_t depth_ = 1;
  std::size_t kept_tables_ = 0;
};

}  // namespace

Operators plan(Execution& execution, const PlanRequest& request) {
  return Planner(execution, request).plan_query();
}

}  // namespace rasqal_ext::engine
