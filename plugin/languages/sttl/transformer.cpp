#include "plugin/languages/sttl/transformer.h"

#include <utility>

#include "datatypes/rebound.h"
#include "ldscript/library/table.h"
#include "plugin/languages/sttl/loading.h"
#include "plugin/languages/sttl/term_writer.h"

namespace rasqal_ext::languages::sttl {
namespace {

using ldscript::Machine;

const std::string& start_iri() {
  static const std::string iri = ns::st("start");
  return iri;
}

}  // namespace

/// The loop guard. While it lives, the template is not applied to the same arguments again.
class Transformer::Guard {
 public:
  Guard(Transformer& transformer, const Template& chosen, Arguments arguments)
      : applications_(transformer.applications_),
        application_(&chosen, transformer.execution_->scope().graph.get(), {}) {
    for (const Value& argument : arguments.first(std::min(arguments.size(), chosen.parameter_count())))
      std::get<2>(application_).push_back(transformer.execution_->terms().intern(argument));
    is_new_ = applications_.insert(application_).second;
  }
  ~Guard() {
    if (is_new_) applications_.erase(application_);
  }
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;

  bool allows() const { return is_new_; }

 private:
  absl::flat_hash_set<Application>& applications_;
  Application application_;
  bool is_new_ = false;
};

Transformer& Transformer::of(engine::Execution& execution) {
  auto& transformer = execution.attachments().get<Transformer>();
  transformer.execution_ = &execution;
  return transformer;
}

const Transformation& Transformer::load(const std::string& iri) {
  ldscript::Context& context = execution_->context();
  const bool is_built_in = iri.starts_with(ns::st.iri);
  if (!is_built_in) ldscript::require_trust(context.machine(), "a transformation that is not built in");
  if (const auto known = loaded_.find(iri); known != loaded_.end()) return *known->second;

  const Compilation compilation{context.library(), execution_->queries(),
                                [this](std::string_view file) { return execution_->read(file); },
                                context.options().warn};
  if (!is_built_in) {
    documents::require_access(execution_->rights(), iri);
    if (!documents::is_file_iri(iri))
      throw NotPermitted("<" + iri + "> is refused: transformations are read only from local files");
  }
  std::unique_ptr<const Transformation> loaded =
      is_built_in ? load_built_in(compilation, iri) : load_from_files(compilation, iri);
  context.publish(loaded->profile());
  TermWriter::of(*execution_).declare(loaded->prefixes());
  return *(loaded_[iri] = std::move(loaded));
}

Value Transformer::within(const Transformation& transformation, absl::FunctionRef<Value()> body) {
  if (current() == &transformation) return body();
  Running running{transformation, ContextTable(&table())};
  const Rebound entered(running_, &running);
  const Rebound own_layout(execution_->context().machine().layout, {});
  return body();
}

Value Transformer::apply(Arguments arguments, Choice choice) {
  if (arguments.empty()) return start(choice);
  if (Value text = apply_unnamed(arguments, choice); text.is_bound()) return text;
  if (const Template* last_resort = current()->named(ns::st("default"))) {
    if (Value text = guarded(*last_resort, arguments); text.is_bound()) return text;
  }
  if (const ldscript::Callable function = hook("default"))
    return execution_->context().machine().call(function, arguments.first(1));
  return fallback(TermWriter::of(*execution_).turtle(arguments[0]));
}

/// Called from within st:start, it goes on to the unnamed templates.
Value Transformer::start(Choice choice) {
  Value text;
  if (const Template* first = current()->named(start_iri());
      first != nullptr && Guard(*this, *first, {}).allows()) {
    text = guarded(*first, {});
  } else {
    text = apply_unnamed({}, choice);
  }
  return text.is_bound() ? text : fallback(Value::string(""));
}

Value Transformer::apply_unnamed(Arguments arguments, Choice choice) {
  std::vector<Value> texts;
  for (const Template* candidate : current()->unnamed()) {
    Value text = guarded(*candidate, arguments);
    if (!text.is_bound()) continue;
    if (choice == Choice::First) return text;
    texts.push_back(std::move(text));
  }
  const Activation* caller = running_->activation;
  if (texts.size() < 2 || caller == nullptr) return join(std::move(texts), Value::string("\n"));
  return join(std::move(texts),
              caller->chosen.separator(execution_->context(), caller->arguments, caller->solution));
}

Value Transformer::call(std::string_view name, Arguments arguments) {
  const Template* named = current()->named(name);
  if (named == nullptr) throw Failure("the transformation has no template " + short_name(name));
  // Without arguments there is nothing to tell one call from the next, and the limit on recursion ends a
  // loop.
  Value text = arguments.empty() ? instantiate(*named, {}) : guarded(*named, arguments);
  if (text.is_bound()) return text;
  if (const ldscript::Callable function = hook("defaultNamed"); function && !arguments.empty())
    return execution_->context().machine().call(function, arguments.first(1));
  return fallback(Value::string(""));
}

Value Transformer::guarded(const Template& chosen, Arguments arguments) {
  const Guard guard(*this, chosen, arguments);
  return guard.allows() ? instantiate(chosen, arguments) : Value();
}

Value Transformer::instantiate(const Template& chosen, Arguments arguments) {
  Machine& machine = execution_->context().machine();
  const Machine::Deeper deeper(machine);
  absl::InlinedVector<Value, 4> bound(arguments.begin(), arguments.end());
  bound.resize(chosen.parameter_count());
  Activation activation{chosen, bound, bound.front()};
  const Rebound entered(running_->activation, &activation);
  const Rebound in_start(running_->is_in_start, running_->is_in_start || chosen.name() == start_iri());
  const Rebound own_numbers(machine.layout.position, 0);
  std::vector<Value> texts;
  Value separator;
  execution_->on_dataset(chosen.dataset(), [&] {
    texts = texts_of_solutions(activation, separator);
    return true;
  });
  return join(std::move(texts), separator);
}

/// All solutions are found before the first text is made. One whose text is an error is left out.
std::vector<Value> Transformer::texts_of_solutions(Activation& activation, Value& separator) {
  ldscript::Context& context = execution_->context();
  ldscript::TextLayout& layout = context.machine().layout;
  const Template& chosen = activation.chosen;
  const bool focus_is_free = !activation.focus.is_bound();
  const std::vector<std::vector<Value>> solutions = chosen.solutions(context, activation.arguments);
  std::vector<Value> texts;
  for (const std::vector<Value>& solution : solutions) {
    context.budget().tick();
    ++layout.position;
    activation.solution = &solution;
    // A template that has found its own focus node is at work on that.
    std::optional<Guard> guard;
    if (focus_is_free) {
      activation.focus = chosen.focus(solution);
      guard.emplace(*this, chosen, Arguments(&activation.focus, 1));
    }
    const std::int64_t level = layout.level;
    if (Value text = chosen.text(context, solution); text.is_bound()) {
      texts.push_back(std::move(text));
    } else {
      layout.level = level;
    }
  }
  if (texts.size() > 1) separator = chosen.separator(context, activation.arguments, &solutions.front());
  activation.solution = nullptr;
  return texts;
}

/// A single value stays as it is.
Value Transformer::join(std::vector<Value> texts, const Value& separator) {
  if (texts.empty()) return {};
  Machine& machine = execution_->context().machine();
  if (const ldscript::Callable aggregate = hook("aggregate")) {
    const Value list = make_list(std::move(texts));
    return machine.call(aggregate, {&list, 1});
  }
  if (texts.size() == 1) return texts.front();
  if (!separator.is_bound()) return separator;
  std::string joined;
  for (const Value& text : texts) {
    if (&text != texts.data()) machine.layout.append_separator(joined, separator);
    ldscript::append_text(joined, text);
  }
  return Value::string(joined);
}

/// A function that the profile defines, or the template at work.
ldscript::Callable Transformer::hook(std::string_view name) const {
  const ldscript::Script& script =
      running_->activation != nullptr ? running_->activation->chosen.script() : current()->profile();
  const std::string iri = ns::st(name);
  for (const ldscript::Module* module = &script.module(); module != nullptr; module = module->parent()) {
    if (std::shared_ptr<const ldscript::Procedure> found = module->definitions().find(iri, 1)) return {found};
  }
  return {};
}

/// In a transformation that checks, no result counts as the aggregate of none: true, for st:agg_and.
Value Transformer::fallback(Value text) {
  const ldscript::Callable aggregate = hook("aggregate");
  if (!aggregate) return text;
  const Value none = make_list();
  Value verdict = execution_->context().machine().call(aggregate, {&none, 1});
  return verdict.is(Kind::Boolean) ? verdict : text;
}

}  // namespace rasqal_ext::languages::sttl
