#include "plugin/engine/program.h"

#include <cstdio>
#include <cstdlib>

#include "datatypes/diagnostics.h"
#include "plugin/algebra/reader.h"
#include "plugin/algebra/rewriter.h"
#include "plugin/engine/exists_cache.h"
#include "plugin/engine/plan.h"

namespace rasqal_ext::engine {
namespace {

Ids intern_all(Dictionary& terms, Arguments values) {
  Ids ids;
  for (const Value& value : values) ids.push_back(terms.intern(value));
  return ids;
}

std::unique_ptr<const algebra::LogicalPlan> logical_plan_of(const algebra::Tree& tree, Tuning tuning) {
  auto logical = std::make_unique<algebra::LogicalPlan>(algebra::read(tree));
  if (tuning != Tuning::Off) algebra::rewrite(*logical);
  return logical;
}

/// Rasqal prints only to a FILE.
std::string text_of(const algebra::Tree& tree) {
  char* start = nullptr;
  std::size_t size = 0;
  FILE* memory = redland::made(open_memstream(&start, &size));
  tree.print(memory);
  const bool is_whole = std::fclose(memory) == 0;
  const redland::Owned<char, std::free> text{start};
  if (!is_whole) throw std::bad_alloc();
  return {text.get(), size};
}

}  // namespace

/// A plan, and what its runs in one execution remember.
class PlanInUse {
 public:
  explicit PlanInUse(std::shared_ptr<const Program> planned) : program(std::move(planned)) {}
  PlanInUse(const PlanInUse&) = delete;
  PlanInUse& operator=(const PlanInUse&) = delete;
  ~PlanInUse() {
    try {
      explain();
    } catch (const std::bad_alloc&) {
      std::fputs("there is no memory to print a plan\n", stderr);
    }
  }

  /// Prints it once, if it has a number.
  void explain() {
    if (number != 0)
      print_diagnostic("plan " + std::to_string(std::exchange(number, 0)) + ":\n" + plan.outline.text());
  }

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
  /// What it was planned for.
  bool gives_values = false;
  absl::InlinedVector<bool, 16> bound_arguments;
  std::vector<std::pair<Slot, std::size_t>> substituted;
  PlanState state;
  ExistsCache answers;
  int number = 0;
};

Program::Program(Engine& engine, const algebra::Tree& tree, const std::vector<std::string>& parameters,
                 ldscript::Passing passing)
    : logical_(logical_plan_of(tree, engine.options.tuning)), passing_(passing), options_(engine.options) {
  for (const Slot column : logical_->columns) columns_.push_back(logical_->names[column]);
  for (const std::string& name : parameters) {
    const auto found = logical_->outermost_variables.find(name);
    const bool is_substituted =
        passing != ldscript::Passing::AsValues && found != logical_->outermost_variables.end();
    substituted_.push_back(is_substituted ? std::optional(found->second) : std::nullopt);
  }
  if (options_.explains) {
    explained_as_ = ++engine.programs_explained;
    print_diagnostic("algebra " + std::to_string(explained_as_) + ":\n" + text_of(tree) + "\n");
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
  const auto fits = [&](const PlanInUse& known) {
    return known.gives_values == gives_values &&
           std::ranges::equal(known.bound_arguments, arguments, {}, {}, &Value::is_bound);
  };
  for (const std::shared_ptr<PlanInUse>& known : execution.plans_of(*this)) {
    if (fits(*known)) return known;
  }

  auto made = std::make_shared<PlanInUse>(shared_from_this());
  PlanRequest request{.logical = *logical_,
                      .window = invocation.window.value_or(window()),
                      .distinct = invocation.distinct.value_or(logical_->distinct),
                      .gives_values = gives_values,
                      .wants_only_first = invocation.wants_only_first,
                      .options = options_};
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
  made->number = explained_as_;
  if (!options_.counts_rows) made->explain();
  made->gives_values = gives_values;
  made->bound_arguments.assign(request.bound_arguments.begin(), request.bound_arguments.end());
  return execution.plans_of(*this).emplace_back(made);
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
  return is_pure() ? chosen->answers.answer(execution, arguments, compute) : compute();
}

}  // namespace rasqal_ext::engine
