#include "plugin/languages/sttl/sttl.h"

#include "ldscript/interpreter/text_layout.h"
#include "ldscript/syntax/term_parser.h"
#include "plugin/languages/sttl/loading.h"
#include "plugin/languages/sttl/transformer.h"

namespace rasqal_ext::languages::sttl {
namespace {

enum class Form { Transformation, Query };

class TemplateRequest final : public Request {
 public:
  TemplateRequest(const CompileContext& context, const syntax::Unit& profile,
                  std::span<const syntax::Unit> units, Form form)
      : transformation_({context.library, context.queries, context.read_text, context.warn}, profile, units),
        form_(form) {
    signature_.columns = {"out"};
    signature_.variables = signature_.columns;
    signature_.base_iri = profile.base_iri;
    signature_.predeclared_prefixes = syntax::predeclared_prefixes();
    signature_.prefixes = transformation_.prefixes();
    signature_.is_text = true;
    signature_.may_update = form == Form::Query;
  }

  ldscript::Script* script() const override { return &transformation_.profile(); }

  void run(engine::Execution& execution, const engine::Invocation& /*invocation*/,
           ldscript::RowSink sink) const override {
    Transformer& transformer = Transformer::of(execution);
    std::vector<std::vector<Value>> rows;
    transformer.within(transformation_, [&] {
      script()->raise_before(execution.context());
      Value result;
      if (form_ == Form::Transformation) {
        result = transformer.apply({});
      } else if (!transformation_.templates().empty()) {
        result = transformer.instantiate(transformation_.templates().front(), {});
      }
      std::string text;
      ldscript::append_text(text, result);
      if (result.is_bound()) rows.push_back({Value::string(text)});
      if (script()->wants_results()) script()->raise_results(execution.context(), signature_.columns, rows);
      return result;
    });
    if (!rows.empty()) sink(rows.front());
  }

 private:
  Transformation transformation_;
  Form form_;
};

}  // namespace

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri) {
  const syntax::Unit whole{.base_iri = std::string(base_iri), .text = std::string(text), .dialect = dialect};
  return std::make_unique<TemplateRequest>(
      compile_context, whole, parse_transformation(text, base_iri, dialect, compile_context.prompt.declared),
      Form::Transformation);
}

std::unique_ptr<Request> prepare_query(const CompileContext& compile_context, const syntax::Unit& unit) {
  const syntax::Unit only{
      .request = unit.request, .prefixes = unit.prefixes, .base_iri = unit.base_iri, .dialect = unit.dialect};
  return std::make_unique<TemplateRequest>(compile_context, unit, std::span(&only, 1), Form::Query);
}

}  // namespace rasqal_ext::languages::sttl
