#include "plugin/languages/sparql/sparql.h"

#include <algorithm>
#include <array>
#include <utility>

#include "ldscript/syntax/scope.h"
#include "ldscript/syntax/standard/updates.h"
#include "ldscript/syntax/term_parser.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/shared/imports.h"
#include "plugin/languages/sparql/compiled.h"
#include "plugin/languages/sparql/origins.h"
#include "plugin/languages/sttl/sttl.h"
#include "plugin/storage/endpoint.h"

namespace rasqal_ext::languages::sparql {
namespace {

using algebra::IdSink;
using engine::Execution;
using engine::Invocation;
using Form = Signature::Form;

using UpdateOperation = std::variant<syntax::Modify, syntax::ManageGraphs>;

bool has_pattern(const UpdateOperation& operation) {
  const auto* modify = std::get_if<syntax::Modify>(&operation);
  return modify != nullptr && !modify->where.elements.empty();
}

bool is_data(const UpdateOperation& operation) {
  return std::holds_alternative<syntax::Modify>(operation) && !has_pattern(operation);
}

/// A text that has only definitions. It answers true, and is the base of the others.
class ScriptRequest : public Request {
 public:
  ScriptRequest(const CompileContext& compile_context, const syntax::Unit& unit)
      : script_(ldscript::Script::create(unit, compile_context.library, compile_context.queries,
                                         compile_context.warn,
                                         imported_units(compile_context.read_text, unit))) {
    signature_.form = Form::Ask;
    signature_.base_iri = unit.base_iri;
    signature_.prefixes = unit.prefixes;
    if (unit.dialect.script) signature_.predeclared_prefixes = syntax::predeclared_prefixes();
    signature_.may_update = unit.dialect.updates;
    signature_.variables = unit.variables;
    signature_.applies_modifiers = true;
    signature_.only_defines = std::holds_alternative<std::monostate>(unit.request);
  }

  ldscript::Script* script() const override { return script_.get(); }
  void run(Execution& /*execution*/, const Invocation& /*invocation*/,
           ldscript::RowSink sink) const override {
    sink({});
  }

 private:
  std::shared_ptr<ldscript::Script> script_;
};

/// A bare expression, as at a prompt.
class ValueRequest final : public ScriptRequest {
 public:
  ValueRequest(const CompileContext& compile_context, const syntax::Unit& unit,
               const syntax::Expression& expression)
      : ScriptRequest(compile_context, unit), function_(script()->compile(expression)) {
    signature_.form = Form::Select;
    signature_.columns = {"value"};
    signature_.is_value = true;
  }

  void run(Execution& execution, const Invocation& /*invocation*/, ldscript::RowSink sink) const override {
    const std::vector<Value> unbound(function_->variables().size());
    const Value value = function_->evaluate(execution.context(), unbound);
    if (!value.is_bound())
      throw Failure(value.error_cause() != nullptr ? value.error_cause() : "the expression has no value");
    sink({&value, 1});
  }

 private:
  std::shared_ptr<const ldscript::RowFunction> function_;
};

class QueryRequest final : public ScriptRequest {
 public:
  QueryRequest(const CompileContext& compile_context, const syntax::Unit& unit, const syntax::Query& query)
      : ScriptRequest(compile_context, unit), query_({compile_context.engine, *script()}, query) {
    constexpr std::array forms{Form::Select, Form::Construct, Form::Describe, Form::Ask};
    signature_.form = forms.at(static_cast<std::size_t>(query.form));
    if (signature_.form == Form::Select) {
      signature_.columns = query_.columns();
      signature_.origins = origins_of(query, signature_.columns);
    }
    signature_.matched_variables = syntax::variables_in_scope(query.where);
    signature_.dataset = query.dataset;
    signature_.window = query_.program().window();
    signature_.distinct = query.distinct;
    signature_.reduced = query.reduced;
    signature_.wildcard = query.wildcard;
    signature_.ordered = !query.order_by.empty();
    signature_.spans = query.spans;
  }

  bool has_variable(const std::string& name) const override { return query_.program().has_variable(name); }

  void run(Execution& execution, const Invocation& invocation, ldscript::RowSink sink) const override {
    Dictionary& terms = execution.terms();
    const auto solutions = [&](IdSink each) {
      if (!script()->wants_results()) return query_.program().solve(execution, invocation, each);
      return solve_values(execution, invocation, [&](Arguments row) {
        std::vector<TermId> ids(row.size());
        std::ranges::transform(row, ids.begin(), [&](const Value& value) { return terms.intern(value); });
        return each(ids);
      });
    };
    execution.on_dataset(signature_.dataset, [&] {
      script()->raise_before(execution.context());
      if (signature_.form == Form::Select || signature_.form == Form::Ask) {
        Invocation asked = invocation;
        asked.wants_only_first = signature_.form == Form::Ask && !script()->wants_results();
        return solve_values(execution, asked, sink);
      }
      return query_.statements(execution, solutions, [&](const Quad& quad) {
        const auto& [triple, graph] = quad;
        const std::array row{terms[triple[0]], terms[triple[1]], terms[triple[2]], terms[graph]};
        return sink(std::span(row).first(graph == no_context ? 3 : 4));
      });
    });
  }

 private:
  bool solve_values(Execution& execution, const Invocation& invocation, ldscript::RowSink sink) const {
    if (!script()->wants_results()) return query_.program().solve_values(execution, invocation, sink);
    std::vector<std::vector<Value>> rows;
    query_.program().solve_values(execution, invocation, [&](Arguments row) {
      rows.emplace_back(row.begin(), row.end());
      return true;
    });
    script()->raise_results(execution.context(), query_.columns(), rows);
    return std::ranges::all_of(rows, sink);
  }

  CompiledQuery query_;
};

class UpdateRequest final : public ScriptRequest {
 public:
  UpdateRequest(const CompileContext& compile_context, const syntax::Unit& unit, syntax::Update update)
      : ScriptRequest(compile_context, unit),
        source_(std::move(update)),
        update_({compile_context.engine, *script()}, source_) {
    signature_.form = Form::Update;
  }

  bool has_variable(const std::string& name) const override {
    return std::ranges::any_of(update_.operations(), [&](const engine::UpdateOperation& operation) {
      const auto* modification = std::get_if<engine::Modification>(&operation);
      return modification != nullptr && modification->where->has_variable(name);
    });
  }

  void run(Execution& execution, const Invocation& invocation, ldscript::RowSink /*sink*/) const override {
    script()->raise_before(execution.context());
    const std::size_t sent = hand_to_endpoint(execution, invocation);
    engine::run_update(execution, std::span(update_.operations()).subspan(sent),
                       {.bindings = invocation.bindings}, !script()->wants_results());
    if (script()->wants_results()) script()->raise_results(execution.context(), {}, {});
  }

 private:
  /// Gives a store's endpoint the operations as text, if all are standard but for some LOADs at the end, and
  /// says how many it gave. They run at the commit, so nothing here may read what they do.
  std::size_t hand_to_endpoint(Execution& execution, const Invocation& invocation) const {
    storage::Session& session = execution.environment().session;
    const storage::Endpoint* endpoint = session.endpoint();
    if (endpoint == nullptr) return 0;
    const bool has_bindings = invocation.bindings != nullptr && !invocation.bindings->empty();
    const bool sees_only_the_store = *execution.scope().dataset == storage::Dataset(session);
    if (has_bindings || !sees_only_the_store || session.has_changes() || script()->wants_results()) return 0;
    const auto operations =
        std::span(source_.operations).first(engine::before_last_loads(update_.operations()));
    if (endpoint->takes_only_joins() && std::ranges::any_of(operations, has_pattern)) return 0;
    // Mere data is one request anyway, and the store writes it in portions that servers take.
    if (std::ranges::all_of(operations, is_data)) return 0;
    const std::optional<std::string> text = syntax::write_update(
        operations, endpoint->graph(), signature_.base_iri,
        [&](std::string_view iri, std::size_t count) { return script()->redefines(iri, count); });
    if (!text) return 0;
    session.transaction().begin_with(*text);
    return operations.size();
  }

  syntax::Update source_;
  CompiledUpdate update_;
};

void impose(const syntax::DatasetClause& dataset, syntax::Unit& unit) {
  if (auto* query = std::get_if<syntax::Query>(&unit.request)) query->dataset = dataset;
  auto* update = std::get_if<syntax::Update>(&unit.request);
  if (update == nullptr) return;
  for (UpdateOperation& operation : update->operations) {
    auto* modify = std::get_if<syntax::Modify>(&operation);
    if (modify == nullptr) continue;
    if (modify->with || !modify->dataset.empty())
      throw Failure("an update with USING or WITH cannot also be given graphs to use");
    if (has_pattern(operation)) modify->dataset = dataset;
  }
}

}  // namespace

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri, syntax::Dialect dialect) {
  syntax::Unit unit = syntax::parse(text, base_iri, dialect, compile_context.prompt);
  if (!compile_context.dataset.empty()) impose(compile_context.dataset, unit);
  if (const auto* query = std::get_if<syntax::Query>(&unit.request))
    return std::make_unique<QueryRequest>(compile_context, unit, *query);
  if (auto* update = std::get_if<syntax::Update>(&unit.request))
    return std::make_unique<UpdateRequest>(compile_context, unit, std::move(*update));
  if (std::holds_alternative<syntax::Template>(unit.request))
    return sttl::prepare_query(compile_context, unit);
  if (const auto* expression = std::get_if<syntax::ExpressionPtr>(&unit.request))
    return std::make_unique<ValueRequest>(compile_context, unit, **expression);
  // An update may have no operations.
  if (!dialect.script) return std::make_unique<UpdateRequest>(compile_context, unit, syntax::Update{});
  return std::make_unique<ScriptRequest>(compile_context, unit);
}

void load_library(const CompileContext& compile_context, std::string_view text, const std::string& iri) {
  documents::attributed_to(iri, [&] {
    syntax::Unit unit = syntax::parse(text, iri, ldscript_dialect);
    unit.source = iri;
    ldscript::Script::create(unit, compile_context.library, compile_context.queries, compile_context.warn,
                             imported_units(compile_context.read_text, unit))
        ->publish(true);
  });
}

}  // namespace rasqal_ext::languages::sparql
