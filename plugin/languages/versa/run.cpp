#include "plugin/languages/versa/run.h"

#include <absl/cleanup/cleanup.h>
#include <absl/container/node_hash_map.h>

#include <utility>

namespace rasqal_ext::languages::versa {
namespace {

/// What the runs of one execution share.
struct Shared {
  Run* current = nullptr;
  absl::node_hash_map<std::pair<const Prologue*, std::string>, Unit> strings;
};

Shared& shared(engine::Execution& execution) { return execution.attachments().get<Shared>(); }

}  // namespace

Run::Run(engine::Engine& engine, engine::Execution& execution, const Prologue& prologue,
         StringCompiler compile_string)
    : engine_(engine),
      execution_(execution),
      prologue_(prologue),
      compile_string_(compile_string),
      outer_(std::exchange(shared(execution).current, this)) {}

Run::~Run() { shared(execution_).current = outer_; }

Run& Run::current(ldscript::Context& context) { return *shared(engine::Execution::of(context)).current; }

void Run::bind(const std::string& variable, Item value) {
  variables_[variable] = std::move(value);
  kept_.clear();
}

const Expression& Run::admit(const Unit& unit) const {
  for (const auto& [name, site] : unit.variables) {
    if (!variables_.contains(name)) site.fail("the variable $" + name + " is not bound");
  }
  return *unit.expression;
}

Item Run::evaluate_once(const Expression& expression) {
  if (const auto found = kept_.find(&expression); found != kept_.end()) return found->second;
  const std::uint64_t effects_before = effects_;
  Item value = expression.evaluate(*this, {});
  if (effects_ == effects_before) kept_.emplace(&expression, value);
  return value;
}

bool Run::solve(const engine::Program& program, std::span<const Value> given, ItemSink sink) {
  const absl::Cleanup restore = [this, outer = std::exchange(given_, given)] { given_ = outer; };
  const Dictionary& terms = execution_.terms();
  return program.solve(execution_, {}, [&](algebra::IdRow row) { return sink(Item::node(terms[row[0]])); });
}

const Unit& QueryString::compiled() const {
  auto& strings = shared(run_.execution_).strings;
  std::pair key(&run_.prologue_, text_);
  if (const auto found = strings.find(key); found != strings.end()) return found->second;
  Unit unit = run_.compile_string_(run_.engine_, run_.execution_.context().library(), text_, run_.prologue_);
  return strings.emplace(std::move(key), std::move(unit)).first->second;
}

Item QueryString::evaluate(const Item& context) {
  Budget& budget = run_.execution_.budget();
  budget.require(&Limits::recursion, run_.strings_running_ + 1);
  budget.check_stack();
  budget.tick();
  const bool is_outermost = run_.strings_running_++ == 0;
  const absl::Cleanup leave = [this] { --run_.strings_running_; };
  const auto run_text = [&] {
    if (expression_ == nullptr) expression_ = &run_.admit(compiled());
    return expression_->evaluate(run_, context);
  };
  if (!is_outermost) return run_text();
  try {
    return run_text();
  } catch (const Failure& failure) {
    call_.fail(failure_inside("a query string", failure) + "\nwhich is run from here:");
  }
}

}  // namespace rasqal_ext::languages::versa
