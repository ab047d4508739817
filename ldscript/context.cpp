#include "ldscript/context.h"

#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "ldscript/interpreter/machine.h"
#include "ldscript/values/iteration.h"
#include "ldscript/values/solutions.h"

namespace rasqal_ext::ldscript {

Context::Context(Budget& budget, Library& library, DataAccess& data, const Script* script, RunOptions options)
    : CallContext(budget, options.base_iri, options.random_seed, options.blank_labeller),
      library_(library),
      data_(data),
      options_(std::move(options)),
      machine_(std::make_unique<Machine>(*this, library, data,
                                         script != nullptr ? &script->module() : nullptr,
                                         Machine::Diagnostics{options_.trace_errors, options_.warn})) {}

Context::~Context() = default;

Context& Context::of(const Machine& machine) { return static_cast<Context&>(machine.context()); }

void Context::publish(Script& script) const {
  if (!script.has_public_definitions()) return;
  options_.rights.require(Right::Publish);
  script.publish(false);
}

Value Context::call(std::string_view iri, Arguments arguments) {
  if (!std::ranges::all_of(arguments, &Value::is_bound)) return Value::error("an argument is unbound");
  return machine_->call(machine_->resolve(iri, arguments.size()), arguments);
}

bool unnest(const Value& collection, const std::vector<std::string>& variables, bool destructure,
            RowSink sink) {
  if (!collection.is_bound()) return true;
  // A single value is a collection of one.
  const Value sequence = is_iterable(collection) ? as_sequence(collection) : make_list({collection});
  const std::vector<Value> items = items_of(sequence);  // a copy, since the sink may change the list
  std::vector<Value> row;
  for (const Value& item : items) {
    current_budget().tick();
    if (destructure && item.is(Kind::Mapping)) {
      row.clear();
      for (const std::string& name : variables) row.push_back(item.object<Solution>().value_of(name));
    } else if (destructure && is_iterable(item)) {
      row = items_of(as_sequence(item));
    } else {
      row = {item};
    }
    row.resize(variables.size());
    if (!sink(row)) return false;
  }
  return true;
}

}  // namespace rasqal_ext::ldscript
