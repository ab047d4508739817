#include "plugin/languages/selector/selector.h"

#include <map>
#include <utility>

#include "datatypes/container.h"
#include "datatypes/vocabulary.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/selector/operations.h"
#include "plugin/languages/selector/translator.h"

namespace rasqal_ext::languages::selector {
namespace {

class SelectorRequest final : public Request {
 public:
  SelectorRequest(engine::Engine& engine, const Query& query)
      : start_(query.start), selector_(engine, query.branches) {
    signature_.columns = selector_.columns();
    signature_.base_iri = query.prologue.base_iri();
    signature_.predeclared_prefixes = predeclared_prefixes();
    signature_.prefixes = query.prologue.declared();
  }

  void run(engine::Execution& execution, const engine::Invocation& /*invocation*/,
           ldscript::RowSink sink) const override {
    selector_.solve(execution, start_, sink);
  }

 private:
  Value start_;
  Selector selector_;
};

/// The texts that ext:select has met in one execution. Abseil's maps do not survive a constructor that
/// throws.
using Compiled = std::map<std::string, Selector>;

Value select(engine::Engine& engine, ldscript::Context& context, const Value& start, const Value& text) {
  if (!text.is_text()) return Value::error("the selector is not a string");
  engine::Execution& execution = engine::Execution::of(context);
  Compiled& compiled = execution.attachments().get<Compiled>();
  try {
    const auto entry = compiled.try_emplace(std::string(text.text()), engine, text.text(), context.base_iri(),
                                            context.options().prefixes);
    return make_list(entry.first->second.evaluate(execution, start));
  } catch (const DataMismatch&) {
    return Value::error(
        "a step, test, sort key, subscript or adaptation of the selector does not fit the data");
  } catch (const Failure& failure) {
    throw Failure(failure_inside("the text given to ext:select", failure));
  }
}

}  // namespace

Selector::Selector(engine::Engine& engine, std::string_view text, std::string_view base_iri,
                   const Prefixes& prefixes)
    : Selector(engine, parse(text, base_iri, Start::FromCaller, prefixes).branches) {}

Selector::Selector(engine::Engine& engine, std::vector<Branch> branches)
    : engine_(engine), branches_(std::move(branches)), program_(translate(engine, branches_)) {}

void Selector::solve(engine::Execution& execution, const Value& start, ldscript::RowSink sink) const {
  const bool is_remote = execution.environment().session.endpoint() != nullptr;
  if (is_remote && !joined_) joined_ = translate(engine_, branches_, Steps::Joined);
  (is_remote ? joined_ : program_)->solve_values(execution, {{&start, 1}}, sink);
}

std::vector<Value> Selector::evaluate(engine::Execution& execution, const Value& start) const {
  std::vector<Value> results;
  solve(execution, start, [&](Arguments row) {
    execution.budget().require(&Limits::list_items, results.size() + 1);
    results.push_back(row[0]);
    return true;
  });
  return results;
}

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri) {
  return std::make_unique<SelectorRequest>(
      compile_context.engine, parse(text, base_iri, Start::InText, compile_context.prompt.declared));
}

Function select_function(engine::Engine& engine) {
  return {.iri = ns::ext("select"),
          .arity = {2, 2},
          .body =
              [&engine](CallContext& context, Arguments arguments) {
                return select(engine, static_cast<ldscript::Context&>(context), arguments[0], arguments[1]);
              },
          .description = "The list of what a selector expression finds from a start node.",
          .example = "xt:first(ext:select(rdf:type, '#uri-anchor'))",
          .result = "\"type\"",
          .pure = false};
}

}  // namespace rasqal_ext::languages::selector
