#include "plugin/engine/program.h"

#include <cstdio>

#include "plugin/algebra/reader.h"
#include "plugin/algebra/rewriter.h"
#include "plugin/engine/data_version.h"
#include "plugin/engine/planner.h"
#include "plugin/engine/row_set.h"

namespace rasqal_ext::engine {
namespace {

/// Remembers the answers of an EXISTS by its arguments, until they turn out not to recur.
class Answers {
 public:
  explicit Answers(std::size_t width) : questions_(width) {}

  bool answer(const Execution& execution, IdRow arguments, absl::FunctionRef<bool()> compute) {
    if (misses_ > trial_length + hits_ * misses_a_hit_pays_for) return compute();
    drop_if_stale(execution);
    if (const std::optional<std::uint32_t> known = questions_.find(arguments)) {
      ++hits_;
      return answers_[*known];
    }
    ++misses_;
    const bool found = compute();
    // The same EXISTS may have run inside itself, on another graph.
    drop_if_stale(execution);
    if (questions_.insert(arguments).second) answers_.push_back(found);
    return found;
  }

 private:
  void drop_if_stale(const Execution& execution) {
    if (!version_.advance(execution)) return;
    questions_.clear();
    answers_.clear();
  }

  static constexpr std::uint64_t trial_length = 2048;
  static constexpr std::uint64_t misses_a_hit_pays_for = 8;

  RowSet questions_;
  std::vector<bool> answers_;
  DataVersion version_;
  std::uint64_t hits_ = 0;
  std::uint64_t misses_ = 0;
};

Ids intern_all(Dictionary& terms, Arguments values) {
  Ids ids;
  for (const Value& value : values) ids.push_back(terms.intern(value));
  return ids;
}

std::unique_ptr<const algebra::LogicalPlan> logical_plan_of(const algebra::Tree& tree) {
  auto logical = std::make_unique<algebra::LogicalPlan>(algebra::read(tree));
  algebra::rewrite(*logical);
  return logical;
}

}  // namespace

/// A plan, and what its runs in one execution remember.
class PlanInUse {
 public:
  PlanInUse(std::shared_ptr<const Program> planned, std::size_t parameters)
      : program(std::move(planned)), answers(parameters) {}

  /// `sink` gets the frame at each solution.
  template <class Sink>
  bool run(Execution& execution, IdRow arguments, const Sink& sink) {
    using Row = absl::InlinedVector<TermId, 32>;
    Row initial(plan.blank_row.begin(), plan.blank_row.end());
    for (const auto& [slot, argument] : substituted) initial[slot] = arguments[argument];
    Row row = initial;
    Frame frame{execution, execution.budget(), execution.terms(), state, row.data(), initial, arguments};
    return plan.root.run(frame, [&] { return sink(frame); });
  }

  /// The operators point into it.
  std::shared_ptr<const Program> program;
  Plan plan;
  std::vector<std::pair<Slot, std::size_t>> substituted;
  PlanState state;
  Answers answers;
};

Program::Program(Engine& engine, const algebra::Tree& tree, const std::vector<std::string>& parameters,
                 ldscript::Passing passing)
    : logical_(logical_plan_of(tree)),
      passing_(passing),
      counts_rows_(engine.counts_rows),
      tuning_(engine.tuning) {
  for (const Slot column : logical_->columns) columns_.push_back(logical_->names[column]);
  for (const std::string& name : parameters) {
    const auto found = logical_->outermost_variables.find(name);
    const bool is_substituted =
        passing != ldscript::Passing::AsValues && found != logical_->outermost_variables.end();
    substituted_.push_back(is_substituted ? std::optional(found->second) : std::nullopt);
  }
  if (engine.explains) {
    explained_as_ = ++engine.programs_explained;
    std::fprintf(stderr, "algebra %d:\n", explained_as_);
    tree.print(stderr);
    std::fputc('\n', stderr);
  }
}

Program::~Program() = default;

const algebra::Window& Program::window() const { return logical_->window; }
bool Program::is_pure() const { return logical_->root->is_pure; }
bool Program::has_variable(const std::string& name) const {
  return logical_->outermost_variables.contains(name);
}

std::shared_ptr<PlanInUse> Program::plan_for(Execution& execution, const Invocation& invocation,
                                             bool gives_values) const {
  const Arguments arguments = invocation.arguments;
  std::string key(1, gives_values ? 'v' : 'i');
  for (const Value& argument : arguments) key += argument.is_bound() ? 'b' : 'u';
  if (std::shared_ptr<PlanInUse> known = execution.plan_of(*this, key)) return known;

  auto made = std::make_shared<PlanInUse>(shared_from_this(), arguments.size());
  PlanRequest request{.logical = *logical_,
                      .window = invocation.window.value_or(window()),
                      .distinct = invocation.distinct.value_or(logical_->distinct),
                      .gives_values = gives_values,
                      .wants_only_first = invocation.wants_only_first,
                      .wants_outline = explained_as_ != 0};
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    request.bound_arguments.push_back(arguments[index].is_bound());
    if (!arguments[index].is_bound() || !substituted_.at(index)) continue;
    request.substituted.add(*substituted_[index]);
    made->substituted.emplace_back(*substituted_[index], index);
  }
  if (passing_ == ldscript::Passing::PreBound) request.pre_bound = request.substituted;
  std::vector<std::pair<Slot, TermId>> fixed;
  for (const auto& [name, value] : invocation.bindings != nullptr ? *invocation.bindings : Bindings()) {
    if (!has_variable(name)) continue;
    fixed.emplace_back(logical_->outermost_variables.at(name), execution.terms().intern(value));
    request.substituted.add(fixed.back().first);
  }
  made->plan = plan(execution, request, made->state);
  for (const auto& [slot, term] : fixed) made->plan.blank_row[slot] = term;
  if (explained_as_ != 0) std::fprintf(stderr, "plan %d:\n%s", explained_as_, made->plan.outline.c_str());
  return execution.plan_of(*this, key) = made;
}

bool Program::solve(Execution& execution, const Invocation& invocation, IdSink sink) const {
  return plan_for(execution, invocation, false)
      ->run(execution, intern_all(execution.terms(), invocation.arguments),
            [&](const Frame& frame) { return sink(frame.values_of(logical_->columns)); });
}

bool Program::solve_values(Execution& execution, const Invocation& invocation, ldscript::RowSink sink) const {
  const Slots& columns = logical_->columns;
  absl::InlinedVector<Value, 6> values(columns.size());
  return plan_for(execution, invocation, true)
      ->run(execution, intern_all(execution.terms(), invocation.arguments), [&](const Frame& frame) {
        for (std::size_t column = 0; column < columns.size(); ++column)
          values[column] = frame.value(columns[column]);
        return sink(values);
      });
}

bool Program::exists(Execution& execution, const Invocation& invocation) const {
  const std::shared_ptr<PlanInUse> chosen = plan_for(execution, invocation, true);
  const Ids arguments = intern_all(execution.terms(), invocation.arguments);
  const auto compute = [&] { return !chosen->run(execution, arguments, [](const Frame&) { return false; }); };
  const bool may_change = !is_pure() || std::ranges::any_of(invocation.arguments, &Value::is_container);
  return may_change ? compute() : chosen->answers.answer(execution, arguments, compute);
}

}  // namespace rasqal_ext::engine
