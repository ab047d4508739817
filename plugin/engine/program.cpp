#include "plugin/engine/program.h"

#include <cstdio>

#include "plugin/algebra/tree.h"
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
    if (epoch_ != execution.epoch()) {
      epoch_ = execution.epoch();
      questions_.clear();
      answers_.clear();
    }
    if (const std::optional<std::uint32_t> known = questions_.find(arguments)) {
      ++hits_;
      return answers_[*known];
    }
    ++misses_;
    const std::uint64_t asked_in = epoch_;
    const bool found = compute();
    if (asked_in == execution.epoch() && questions_.insert(arguments).second) answers_.push_back(found);
    return found;
  }

 private:
  static constexpr std::uint64_t trial_length = 2048;
  static constexpr std::uint64_t misses_a_hit_pays_for = 8;

  RowSet questions_;
  std::vector<bool> answers_;
  std::uint64_t epoch_ = 0;
  std::uint64_t hits_ = 0;
  std::uint64_t misses_ = 0;
};

Ids intern_all(Dictionary& terms, Arguments values) {
  Ids ids;
  for (const Value& value : values) ids.push_back(terms.intern(value));
  return ids;
}

}  // namespace

class Plan {
 public:
  Plan(std::shared_ptr<const Program> planned, std::size_t parameters)
      : program(std::move(planned)), answers(parameters) {}

  bool run(Execution& execution, IdRow arguments, const Slots& columns, IdSink sink) const {
    using Row = absl::InlinedVector<TermId, 32>;
    Row initial(operators.blank_row.begin(), operators.blank_row.end());
    for (const auto& [slot, argument] : substituted) initial[slot] = arguments[argument];
    Row row = initial;
    Frame frame{execution, execution.budget(), execution.terms(), row.data(), initial, arguments};
    return operators.root.run(frame, [&] { return sink(frame.values_of(columns)); });
  }

  /// The operators point into it.
  std::shared_ptr<const Program> program;
  Operators operators;
  std::vector<std::pair<Slot, std::size_t>> substituted;
  Answers answers;
};

Program::Program(Engine& engine, const algebra::Tree& tree, const std::vector<std::string>& parameters,
                 ldscript::Passing passing)
    : logical_(std::make_unique<algebra::LogicalPlan>(algebra::read(tree))) {
  for (const Slot column : logical_->columns) columns_.push_back(logical_->names[column]);
  for (const std::string& name : parameters) {
    const auto found = logical_->outermost_variables.find(name);
    const bool is_substituted =
        passing == ldscript::Passing::Substitution && found != logical_->outermost_variables.end();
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

std::shared_ptr<Plan> Program::plan_for(Execution& execution, const Invocation& invocation) const {
  const Arguments arguments = invocation.arguments;
  std::string key;
  for (const Value& argument : arguments) key += argument.is_bound() ? 'b' : 'u';
  if (std::shared_ptr<Plan> known = execution.plan_of(*this, key)) return known;

  auto made = std::make_shared<Plan>(shared_from_this(), arguments.size());
  PlanRequest request{*logical_, invocation.window.value_or(window()), {}, {}, explained_as_ != 0};
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    request.bound_arguments.push_back(arguments[index].is_bound());
    if (!arguments[index].is_bound() || !substituted_.at(index)) continue;
    request.substituted.add(*substituted_[index]);
    made->substituted.emplace_back(*substituted_[index], index);
  }
  std::vector<std::pair<Slot, TermId>> fixed;
  for (const auto& [name, value] : invocation.bindings != nullptr ? *invocation.bindings : Bindings()) {
    if (!has_variable(name)) continue;
    fixed.emplace_back(logical_->outermost_variables.at(name), execution.terms().intern(value));
    request.substituted.add(fixed.back().first);
  }
  made->operators = plan(execution, request);
  for (const auto& [slot, term] : fixed) made->operators.blank_row[slot] = term;
  if (explained_as_ != 0)
    std::fprintf(stderr, "plan %d:\n%s", explained_as_, made->operators.outline.c_str());
  return execution.plan_of(*this, key) = made;
}

bool Program::solve(Execution& execution, const Invocation& invocation, IdSink sink) const {
  return plan_for(execution, invocation)
      ->run(execution, intern_all(execution.terms(), invocation.arguments), logical_->columns, sink);
}

bool Program::solve_values(Execution& execution, const Invocation& invocation, ldscript::RowSink sink) const {
  const Dictionary& terms = execution.terms();
  absl::InlinedVector<Value, 6> values(columns_.size());
  return solve(execution, invocation, [&](IdRow row) {
    for (std::size_t column = 0; column < row.size(); ++column) values[column] = terms[row[column]];
    return sink(values);
  });
}

bool Program::exists(Execution& execution, const Invocation& invocation) const {
  const std::shared_ptr<Plan> chosen = plan_for(execution, invocation);
  const Ids arguments = intern_all(execution.terms(), invocation.arguments);
  const auto compute = [&] { return !chosen->run(execution, arguments, {}, [](IdRow) { return false; }); };
  const bool may_change = !is_pure() || std::ranges::any_of(invocation.arguments, &Value::is_container);
  return may_change ? compute() : chosen->answers.answer(execution, arguments, compute);
}

}  // namespace rasqal_ext::engine
