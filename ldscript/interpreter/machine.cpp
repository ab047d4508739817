#include "ldscript/interpreter/machine.h"

#include "datatypes/diagnostics.h"
#include "datatypes/utf8.h"
#include "ldscript/interpreter/module.h"
#include "ldscript/values/graph_value.h"
#include "ldscript/values/printing.h"

namespace rasqal_ext::ldscript {
namespace {

constexpr std::size_t most_warnings = 50;
constexpr std::size_t frames_traced = 12;
constexpr std::size_t argument_bytes_shown = 60;

}  // namespace

std::string describe_value(const Value& value) {
  if (!value.is_bound()) return "unbound";
  // Printing a whole graph or document for each traced error would take too long.
  if (value.is_container() && !value.is(Kind::Triple) &&
      (!value.is(Kind::List) || items_of(value).size() > argument_bytes_shown)) {
    return "a " + short_name(value.datatype_iri());
  }
  std::string text = value.is(Kind::Iri) ? short_name(value.text()) : printed(value);
  if (text.size() <= argument_bytes_shown) return text;
  text.resize(argument_bytes_shown);
  return text.substr(0, first_invalid_utf8(text)) + "...";
}

std::string describe_call(const std::string& name, Arguments arguments) {
  std::string text = name + "(";
  const char* separator = "";
  for (const Value& argument : arguments)
    text.append(std::exchange(separator, ", ")).append(describe_value(argument));
  return text + ")";
}

void print_line(std::string line) {
  line += '\n';
  print_diagnostic(line);
}

Machine::Machine(CallContext& context, Library& library, DataAccess& data, const Module* main,
                 Diagnostics diagnostics)
    : context_(context),
      budget_(context.budget()),
      library_(library),
      data_(data),
      main_(main),
      diagnostics_(std::move(diagnostics)),
      levels_left_(budget_.limits().recursion != 0 ? budget_.limits().recursion : UINT64_MAX) {}

Callable Machine::resolve(std::string_view iri, std::size_t count) {
  Callable callable = namespaces().find(iri, count);
  if (callable) return callable;
  if (warnings_.size() < most_warnings && warnings_.insert(std::to_string(count).append(iri)).second) {
    warn(namespaces().explain_missing(iri, count));
  }
  return callable;
}

Callable Machine::resolve(const Value& function, std::size_t count) {
  if (function.is(Kind::Iri)) return resolve(function.text(), count);
  if (!function.is(Kind::Function)) return {};
  const std::shared_ptr<const Procedure>& procedure = function.object<FunctionValue>().procedure;
  if (procedure->arity == count) return {procedure};
  warn("an anonymous function is called with " + std::to_string(count) + " instead of " +
       std::to_string(procedure->arity) + " arguments");
  return {};
}

Value Machine::call(const Callable& callable, Arguments arguments) {
  if (!callable) return Value::error(no_such_function);
  Calls calls(*this, callable, arguments.size());
  for (std::size_t i = 0; i < arguments.size(); ++i) calls.argument(i) = arguments[i];
  return calls.next();
}

Machine::Calls::Calls(Machine& machine, const Callable& callable, std::size_t argument_count)
    : builtin_(callable.function),
      deeper_(machine),
      site_(builtin_ != nullptr ? CallSite{.module = machine.module(), .through_value = true}
                                : CallSite{callable.procedure->module, callable.procedure.get()}),
      slots_(builtin_ != nullptr ? argument_count : callable.procedure->slot_count),
      frame_{machine, site_,
             slots_.padded_to(builtin_ != nullptr ? argument_count : callable.procedure->slot_count)},
      entered_(frame_) {}

syntax::Dialect Machine::dialect() const {
  syntax::Dialect dialect = module() != nullptr ? module()->dialect() : syntax::Dialect{};
  // A query must gain nothing by handing xt:read to a library function that calls what it is given.
  if (top_ != nullptr && top_->site.through_value) {
    dialect.trusted = dialect.trusted && main_ != nullptr && main_->dialect().trusted;
    dialect.updates = dialect.updates && main_ != nullptr && main_->dialect().updates;
  }
  return dialect;
}

Value Machine::current_graph() {
  std::shared_ptr<Graph> graph = data().current_graph();
  if (!current_graph_.is_bound() || graph_of(current_graph_) != graph) {
    current_graph_ = make_graph(std::move(graph), data().terms());
  }
  return current_graph_;
}

void Machine::trace(std::string_view cause, Place place) {
  if (!traces_errors()) return;
  passed_on_ = nullptr;
  std::string text = "evaluation error at " + describe_place(place, module()) + ": " + std::string(cause);
  std::size_t shown = 0;
  for (const Frame* frame = top_; frame != nullptr; frame = frame->caller) {
    const CallSite& site = frame->site;
    if (site.procedure == nullptr) continue;
    if (++shown > frames_traced) {
      text += "\n  and further calls";
      break;
    }
    text += "\n  in " + describe_call(site.procedure->name(), {frame->slots, site.procedure->arity});
    if (site.called_at.line != 0)
      text += ", called at " + describe_place(site.called_at, frame->caller->site.module);
  }
  print_line(std::move(text));
}

Value Machine::fail_call(const Function& function, Arguments arguments, const char* cause, Place place) {
  if (cause == nullptr) cause = "an argument has the wrong type";
  if (traces_errors() && std::exchange(passed_on_, nullptr) != cause) {
    trace(describe_call(short_name(function.iri), arguments) + ": " + cause +
              (error_detail.empty() ? "" : ": " + error_detail),
          place);
  }
  error_detail.clear();
  return Value::error(cause);
}

void Machine::warn(const std::string& message) {
  const Warn& report = diagnostics_.warn;
  if (report && warnings_.size() <= most_warnings && warnings_.insert(message).second) report(message, {});
}

}  // namespace rasqal_ext::ldscript
