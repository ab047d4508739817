#pragma once

#include <utility>
#include <vector>

#include "plugin/engine/estimator.h"
#include "plugin/engine/operator.h"

namespace rasqal_ext::engine {

/// A pipeline under construction, and what is known of the row at its end.
struct PipelineBuilder {
  Estimator estimator;
  algebra::SlotSet certain;
  algebra::SlotSet maybe;
  /// Whether more than one row may get here.
  bool repeats = false;
  /// Whether a LIMIT may stop it early.
  bool is_limited = false;
  /// The pipeline of which this one is a `branch`.
  PipelineBuilder* outer = nullptr;
  /// What is read after the pattern that is being added.
  algebra::SlotSet needed;
  Duplicates duplicates = Duplicates::Listed;
  /// An estimate of how many solutions get here in one run of the plan.
  double rows = 1;
  std::vector<Waiting> waiting;
  Pipeline pipeline;
  Operator* last = nullptr;

  /// An operator, and what was known before it.
  struct Step {
    Operator* step;
    algebra::SlotSet maybe;
    double rows;
  };
  std::vector<Step> steps;

  /// A pipeline that runs for each row of this one.
  PipelineBuilder branch() { return branch(is_limited); }
  PipelineBuilder branch(bool limited) {
    return {estimator, certain, maybe, repeats, limited, this, needed, duplicates, rows};
  }
  /// The same, for an operator that takes the branch's solutions and reads only `read` of them.
  PipelineBuilder input(bool limited, const algebra::SlotSet& read, Duplicates taken) {
    return {estimator, certain, maybe, repeats, limited, this, read, taken, rows};
  }
  /// A branch whose rows cannot be gathered outside it, since it sees another row or another graph.
  PipelineBuilder enclosed(Estimator own) const {
    return {std::move(own), certain, maybe, repeats, is_limited, nullptr, needed, duplicates, rows};
  }

  void append(Operator& step) {
    (last != nullptr ? last->successor : pipeline.first) = &step;
    last = &step;
    steps.push_back({&step, maybe, rows});
  }
  void binds(const algebra::Pattern& pattern) {
    certain |= pattern.certain;
    maybe |= pattern.possible;
    repeats = true;
  }

  /// Of this pipeline and those around it, the outermost whose rows have these variables already.
  PipelineBuilder& source_of(const algebra::SlotSet& variables) {
    PipelineBuilder* source = this;
    while (source->outer != nullptr && source->outer->repeats && source->outer->maybe.includes(variables))
      source = source->outer;
    return *source;
  }
};

}  // namespace rasqal_ext::engine
