#include "plugin/languages/tequila/tequila.h"

#include <array>

#include "plugin/languages/tequila/imports.h"
#include "plugin/languages/tequila/solver.h"

namespace rasqal_ext::languages::tequila {
namespace {

class TequilaRequest final : public Request {
 public:
  TequilaRequest(const CompileContext& compile_context, std::string_view text, std::string_view base_iri) {
    add_imports(compile_context, parse_query(text, base_iri, program_, compile_context.prompt.declared),
                program_);
    signature_.form = Signature::Form::Construct;
    signature_.base_iri = program_.base_iri;
    signature_.prefixes = program_.prefixes;
  }

  bool has_variable(const std::string& name) const override { return program_.main.variables.contains(name); }

  /// The result is complete before the first triple leaves. So a query that fails gives none, and an
  /// application may add the triples to the very model that they came from.
  void run(engine::Execution& execution, const engine::Invocation& invocation,
           ldscript::RowSink sink) const override {
    const std::shared_ptr<Triplets> result =
        Solver(program_, execution)
            .solve(invocation.bindings != nullptr ? *invocation.bindings : engine::Bindings());
    const Dictionary& terms = execution.terms();
    result->match({}, [&](const Triple& triplet, bool /*is_stored*/) {
      const std::array row{terms[triplet[0]], terms[triplet[1]], terms[triplet[2]]};
      return !row[0].is_resource() || !row[1].is(Kind::Iri) || sink(row);
    });
  }

 private:
  Program program_;
};

}  // namespace

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri) {
  return std::make_unique<TequilaRequest>(compile_context, text, base_iri);
}

}  // namespace rasqal_ext::languages::tequila
