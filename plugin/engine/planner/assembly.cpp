#include "datatypes/limits/threads.h"
#include "plugin/engine/parallel.h"
#include "plugin/engine/planner/planner.h"
#include "plugin/engine/shortcuts.h"
#include "plugin/engine/tally.h"
#include "plugin/storage/endpoint.h"

namespace rasqal_ext::engine {

Planner::Planner(Execution& execution, const PlanRequest& request, PlanState& state)
    : execution_(execution),
      request_(request),
      state_(state),
      outline_(result_.outline = Outline(request.logical.names, request.options.explains)) {
  result_.blank_row.resize(request.logical.names.size());
  if (const storage::Endpoint* endpoint = execution.environment().session.endpoint())
    offers_.emplace(request, result_.patterns, endpoint->takes_only_joins());
  // Rows that are gathered for a request have only ids, and what is sent needs all its variables.
  if (offers_ || mentions_.of(*request.logical.root).has_service) tuning_ = Tuning::Off;
  is_quick_ = tuning_ != Tuning::Off && scans_quickly(execution, *execution.scope().graph);
  uses_threads_ = is_quick_ && request.logical.root->is_pure && request.bound_arguments.empty() &&
                  !request.wants_only_first && !request.options.counts_rows && !traces_errors() &&
                  threads_allowed() > 1;
}

Plan Planner::plan_query() && {
  PipelineBuilder builder{Estimator(execution_, state_, execution_.scope().graph), request_.substituted,
                          request_.substituted};
  builder.needed = SlotSet(request_.logical.columns);
  const Pattern* root = request_.logical.root;
  const auto apply = [&](auto modifier) {
    root = &result_.patterns.emplace_back(algebra::over(*root, modifier));
  };
  algebra::Window window = request_.window;
  if (offers_ && request_.wants_only_first && window.limit != 0U && !offers_->is_lookup(*root))
    window.limit = 1;
  if (request_.distinct) apply(algebra::Distinct{root});
  if (!window.is_everything()) apply(algebra::Slice{root, window});
  add(offers_ ? offers_->split(*root) : *root, builder, {.values_only = request_.gives_values});
  result_.root = finished(builder);
  return std::move(result_);
}

Slot Planner::new_slot(TermId content) {
  result_.blank_row.push_back(content);
  return static_cast<Slot>(result_.blank_row.size() - 1);
}

Slot Planner::slot_of(const Operand& operand) {
  return operand.is_variable() ? operand.slot : new_slot(execution_.terms().intern(operand.constant));
}

std::array<Slot, 3> Planner::slots_of(const algebra::Match& match) {
  return {slot_of(match.terms[0]), slot_of(match.terms[1]), slot_of(match.terms[2])};
}

Duplicates Planner::if_tuned(Duplicates duplicates, const Pattern& pattern) const {
  return tuning_ != Tuning::Off && pattern.is_pure ? duplicates : Duplicates::Listed;
}

double Planner::rows_for_each(const Pattern& pattern, PipelineBuilder& builder) const {
  return is_quick_ || request_.options.explains ? builder.estimator.rows(pattern, builder.maybe) : 1;
}

void Planner::append(PipelineBuilder& builder, OperatorPtr step, double rows) {
  builder.append(*result_.all.emplace_back(std::move(step)));
  builder.rows = rows;
  if (std::uint64_t* total = request_.options.counts_rows ? outline_.counter(rows) : nullptr)
    builder.append(*result_.all.emplace_back(count_rows(*total, builder.duplicates)));
}

Pipeline Planner::finished(PipelineBuilder& builder) {
  if (tuning_ != Tuning::Off) merge_into_tallies(builder);
  if (OperatorPtr whole =
          uses_threads_ ? share_among_threads(builder, unnumbered_, tuning_ == Tuning::Eager) : nullptr) {
    result_.all.push_back(std::move(whole));
    outline_.add("(threads may share these steps)");
  }
  for (const PipelineBuilder::Step& each : builder.steps) {
    const Operator* reader = is_quick_ ? each.step->successor : nullptr;
    if (const std::optional<Slot> slot = reader != nullptr ? reader->term_read() : std::nullopt)
      each.step->fetch_ahead(*slot);
  }
  return builder.pipeline;
}

Planner::Nested Planner::nested(const Pattern& pattern, PipelineBuilder builder, Requirements required) {
  return nested(std::move(builder), [&](PipelineBuilder& inner) { add(pattern, inner, required); });
}

PipelineBuilder Planner::apart_from(const PipelineBuilder& builder, const SlotSet& read) const {
  return {.estimator = builder.estimator,
          .certain = request_.substituted,
          .maybe = request_.substituted,
          .needed = read};
}

Plan plan(Execution& execution, const PlanRequest& request, PlanState& state) {
  return Planner(execution, request, state).plan_query();
}

}  // namespace rasqal_ext::engine
