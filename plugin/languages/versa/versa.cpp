#include "plugin/languages/versa/versa.h"

#include <algorithm>
#include <map>

#include "plugin/languages/versa/compiler.h"
#include "plugin/languages/versa/extensions.h"

namespace rasqal_ext::languages::versa {
namespace {

class CompiledQuery {
 public:
  CompiledQuery(engine::Engine& engine, const ldscript::Library& library, const Query& query)
      : engine_(engine), prologue_(query.prologue) {
    for (const Let& let : query.lets)
      lets_.emplace_back(let.variable, compile(engine, library, query.prologue, let.value, Use::Once));
    body_ = compile(engine, library, query.prologue, query.body, Use::Once);
  }

  /// Gives the items of the query's value, taken as a list.
  void run(engine::Execution& execution, const engine::Bindings& bindings, const Item& context,
           ItemSink sink) const {
    Run run(engine_, execution, prologue_, compile_string);
    for (const auto& [variable, term] : bindings) run.bind(variable, from_term(term));
    for (const auto& [variable, unit] : lets_) run.bind(variable, run.admit(unit).evaluate(run, context));
    const Expression& body = run.admit(body_);
    if (body.stream) {
      body.stream(run, context, sink);
    } else {
      const Item value = body.evaluate(run, context);
      std::ranges::find_if_not(value.as_list(), sink);
    }
  }

 private:
  engine::Engine& engine_;
  Prologue prologue_;
  std::vector<std::pair<std::string, Unit>> lets_;
  Unit body_;
};

/// Spreads cells that hold lists over rows of terms.
class RowSpreader {
 public:
  RowSpreader(std::size_t width, Budget& budget, ldscript::RowSink sink)
      : row_(width), budget_(budget), sink_(sink) {}

  /// Of the last cells of the row. False when the sink stopped it.
  bool write(std::span<const Item> cells) {
    return cells.empty() ? sink_(row_) : write(cells[0], cells.subspan(1));
  }

 private:
  bool write(const Item& cell, std::span<const Item> later) {
    budget_.check_stack();
    budget_.tick();
    if (cell.is_collection() && !cell.as_list().empty()) {
      return std::ranges::all_of(cell.as_list(), [&](const Item& item) { return write(item, later); });
    }
    row_[row_.size() - later.size() - 1] = cell.is_collection() ? Value() : cell.term();
    return write(later);
  }

  std::vector<Value> row_;
  Budget& budget_;
  ldscript::RowSink sink_;
};

class VersaRequest final : public Request {
 public:
  VersaRequest(const CompileContext& compile_context, const Query& query)
      : query_(compile_context.engine, compile_context.library, query),
        variables_(query.variables),
        distributes_(query.body.form == Phrase::Form::Call && query.body.name == "distribute") {
    if (!distributes_) signature_.columns = {"value"};
    for (std::size_t column = 1; distributes_ && column < query.body.operands.size(); ++column) {
      signature_.columns.push_back("value" + std::to_string(column));
    }
    signature_.base_iri = query.prologue.base_iri();
    signature_.predeclared_prefixes = predeclared_prefixes();
    signature_.prefixes = query.prologue.declared();
  }

  bool has_variable(const std::string& name) const override { return variables_.contains(name); }

  void run(engine::Execution& execution, const engine::Invocation& invocation,
           ldscript::RowSink sink) const override {
    RowSpreader rows(signature_.columns.size(), execution.budget(), sink);
    query_.run(
        execution, invocation.bindings != nullptr ? *invocation.bindings : engine::Bindings(), Item(),
        [&](const Item& item) { return rows.write(distributes_ ? item.as_list() : std::span(&item, 1)); });
  }

 private:
  CompiledQuery query_;
  std::set<std::string> variables_;
  bool distributes_;
};

/// The texts that ext:versa has met in one execution.
using Compiled = std::map<std::string, CompiledQuery, std::less<>>;

Value evaluate_text(engine::Engine& engine, ldscript::Context& context, const Value& node,
                    const Value& text) {
  if (!text.is_text()) return Value::error("the Versa query is not a string");
  engine::Execution& execution = engine::Execution::of(context);
  auto& compiled = execution.attachments().get<Compiled>();
  try {
    auto found = compiled.find(text.text());
    if (found == compiled.end()) {
      const Query query = parse(text.text(), context.base_iri(), context.options().prefixes);
      found = compiled.try_emplace(std::string(text.text()), engine, context.library(), query).first;
    }
    Items items;
    found->second.run(execution, {}, from_term(node), [&](const Item& item) {
      append(items, item);
      return true;
    });
    return to_value(Item::list(std::move(items)));
  } catch (const Failure& failure) {
    throw Failure(failure_inside("the text given to ext:versa", failure));
  }
}

}  // namespace

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri) {
  return std::make_unique<VersaRequest>(compile_context,
                                        parse(text, base_iri, compile_context.prompt.declared));
}

Function versa_function(engine::Engine& engine) {
  return {.iri = ns::ext("versa"),
          .arity = {2, 2},
          .body =
              [&engine](CallContext& context, Arguments arguments) {
                return evaluate_text(engine, static_cast<ldscript::Context&>(context), arguments[0],
                                     arguments[1]);
              },
          .description = "The value of a Versa query in a context, as a list.",
          .example = "xt:first(ext:versa('north-east', 'substring-after(\"-\")'))",
          .result = "\"east\"",
          .pure = false};
}

}  // namespace rasqal_ext::languages::versa
