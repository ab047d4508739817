#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "plugin/algebra/mentions.h"
#include "plugin/engine/pipeline_builder.h"
#include "plugin/engine/plan.h"
#include "plugin/engine/remote/gathering.h"
#include "plugin/engine/remote/offers.h"

namespace rasqal_ext::engine {

using algebra::Operand;
using algebra::Pattern;
using algebra::SlotSet;

/// What the operators after a pattern will use of its solutions.
struct Requirements {
  /// For an ORDER BY: the only columns, and the number of first rows.
  const Slots* columns = nullptr;
  std::optional<std::uint64_t> rows;
  /// Whether only expressions and the sink read them, so that nothing compares or keeps their ids.
  bool values_only = false;
};

/// SPARQL solves each pattern alone and then joins. We pass bindings sideways instead: each pattern runs on
/// the rows of those before it, so its scans become lookups. For triple patterns, joins and unions the
/// solutions are the same. Each rule says where they would differ, and what is done there. Each section below
/// is one file.
class Planner {
 public:
  Planner(Execution& execution, const PlanRequest& request, PlanState& state);
  Plan plan_query() &&;

 private:
  /// A pipeline, and the estimate of its rows.
  struct Nested : Pipeline {
    double rows;
  };

  // assembly.cpp
  Slot new_slot(TermId content);
  Slot slot_of(const Operand& operand);
  std::array<Slot, 3> slots_of(const algebra::Match& match);
  /// What an operator may ask of an input whose solutions it does not list.
  Duplicates if_tuned(Duplicates duplicates, const Pattern& pattern) const;
  double rows_for_each(const Pattern& pattern, PipelineBuilder& builder) const;
  /// `rows` is the estimate of what it leaves.
  void append(PipelineBuilder& builder, OperatorPtr step, double rows);
  /// Of a pipeline that runs once.
  Pipeline finished(PipelineBuilder& builder);
  Nested nested(const Pattern& pattern, PipelineBuilder builder, Requirements required = {});
  PipelineBuilder apart_from(const PipelineBuilder& builder, const SlotSet& read) const;

  // patterns.cpp
  /// Adds a pattern after which `read` is read too.
  void add_before(const SlotSet& read, const Pattern& pattern, PipelineBuilder& builder,
                  Requirements required = {});
  bool is_hashed(const Pattern& pattern, const PipelineBuilder& builder) const;
  /// Whether it is a subquery that reads many solutions to give few, in a plan that runs again and again.
  bool is_lasting(const Pattern& pattern, const PipelineBuilder& builder);
  /// Each side puts the hash of its value in one slot, on which they are then joined.
  void add_hashed_by_value(const Pattern& pattern, const Equality& equality, PipelineBuilder& builder);
  void add(const Pattern& pattern, PipelineBuilder& builder, Requirements required = {});
  void add_here(const Pattern& pattern, PipelineBuilder& builder, Requirements required);
  void add_form(const algebra::Match& match, const Pattern& pattern, PipelineBuilder& builder, Requirements);
  void add_form(const algebra::TableCall& call, const Pattern& pattern, PipelineBuilder& builder,
                Requirements);
  void add_form(const algebra::Parameters& parameters, const Pattern&, PipelineBuilder& builder,
                Requirements);
  void add_form(const algebra::Rows& rows, const Pattern& pattern, PipelineBuilder& builder, Requirements);
  void add_form(const algebra::Join& join, const Pattern&, PipelineBuilder& builder, Requirements);
  void add_in_order(std::span<const Pattern* const> order, PipelineBuilder& builder);
  void add_form(const algebra::Union& alternatives, const Pattern&, PipelineBuilder& builder,
                Requirements required);
  void add_form(const algebra::LeftJoin& join, const Pattern&, PipelineBuilder& builder, Requirements);
  void add_form(const algebra::Minus& minus, const Pattern&, PipelineBuilder& builder, Requirements);
  void add_form(const algebra::InGraph& graph, const Pattern&, PipelineBuilder& builder, Requirements);

  // expressions.cpp
  Evaluator evaluator(const Call& call);
  void add_filter(const Call& condition, PipelineBuilder& builder);
  /// The pattern runs on the row as it is, where its own filters see what EXISTS would substitute.
  void add_exists(const Call& condition, PipelineBuilder& builder);
  void add_candidates(const Call& condition, const Pattern& input, PipelineBuilder& builder);
  void add_ready_filters(PipelineBuilder& builder);
  void add_filtered(const Pattern& input, const std::vector<Call>& conditions, PipelineBuilder& builder,
                    Requirements required = {});
  void add_form(const algebra::Filter& test, const Pattern&, PipelineBuilder& builder, Requirements required);
  void add_form(const algebra::Extend& extension, const Pattern&, PipelineBuilder& builder,
                Requirements required);
  void add_value(const Call& value, Slot target, bool is_unnumbered, StartsSolution starts,
                 PipelineBuilder& builder);
  /// The slot in which the operator that takes this pipeline's rows finds the value of a call.
  Slot add_argument(const Call& call, bool is_unnumbered, PipelineBuilder& builder);

  // modifiers.cpp
  void add_form(const algebra::Group& grouping, const Pattern& pattern, PipelineBuilder& builder,
                Requirements);
  void add_form(const algebra::Order& ordering, const Pattern& pattern, PipelineBuilder& builder,
                Requirements required);
  void add_form(const algebra::Project& project, const Pattern&, PipelineBuilder& builder,
                Requirements required);
  void add_form(const algebra::Distinct& form, const Pattern& pattern, PipelineBuilder& builder,
                Requirements);
  void add_form(const algebra::Slice& form, const Pattern&, PipelineBuilder& builder, Requirements outer);

  // remote.cpp
  /// Its parts are planned too, since only a run knows whether the endpoint takes the whole.
  bool add_sent(const Pattern& pattern, PipelineBuilder& builder, Requirements required);
  /// Rows are gathered as far out as its keys are bound, so that `?a :p ?b OPTIONAL { SERVICE … }` too asks
  /// for many ?b at once.
  void add_remote(std::unique_ptr<RemoteJoin> join, const SlotSet& keys, std::size_t most_rows,
                  PipelineBuilder& builder);
  void add_form(const algebra::Remote& service, const Pattern&, PipelineBuilder& builder, Requirements);
  /// The scans are planned too, since only a run knows whether the store takes their join.
  void add_delegated(std::span<const Pattern* const> matches, PipelineBuilder& builder);

  bool traces_errors() const { return execution_.context().options().trace_errors; }

  const SlotSet& mentioned_in(const Pattern& pattern) { return mentions_.of(pattern).slots; }

  void append(PipelineBuilder& builder, OperatorPtr step) { append(builder, std::move(step), builder.rows); }

  template <class Body>
  Nested nested(PipelineBuilder builder, Body body) {
    const bool runs_once = !builder.repeats;
    outline_.indent();
    body(builder);
    const Nested made{runs_once ? finished(builder) : builder.pipeline, builder.rows};
    outline_.outdent();
    return made;
  }

  /// Runs `body` on `builder`, or on a pipeline that cannot see those of `unsafe` that may be bound, and
  /// whose solutions are then joined to the row. A variable that EXISTS substitutes is a constant, and stays.
  template <class Body>
  void isolated(const SlotSet& unsafe, PipelineBuilder& builder, Body body) {
    const SlotSet hidden = (unsafe & builder.maybe) - request_.substituted;
    if (hidden.empty()) {
      body(builder);
      return;
    }
    outline_.add("isolate from", hidden.list());
    PipelineBuilder inner = builder.enclosed(builder.estimator);
    inner.certain = inner.certain - hidden;
    inner.maybe = inner.maybe - hidden;
    inner.needed |= hidden;
    const Nested input = nested(std::move(inner), body);
    append(builder, isolate(input, hidden.list()), input.rows);
  }

  Execution& execution_;
  const PlanRequest& request_;
  PlanState& state_;
  Plan result_;
  Outline& outline_;
  algebra::Mentions mentions_;
  Tuning tuning_ = request_.options.tuning;
  /// Whether it is tuned, and the graph on which it starts scans quickly.
  bool is_quick_ = false;
  bool uses_threads_ = false;
  SlotSet unnumbered_;
  Cell cells_ = 0;
  std::size_t kept_tables_ = 0;
  std::optional<Offers> offers_;
  bool is_in_fallback_ = false;
};

}  // namespace rasqal_ext::engine
