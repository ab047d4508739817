#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "plugin/languages/request.h"
#include "plugin/languages/selector/syntax.h"

namespace rasqal_ext::languages::selector {

/// A selector without a START line, compiled for any number of start nodes.
class Selector {
 public:
  Selector(engine::Engine& engine, std::string_view text, std::string_view base_iri,
           const Prefixes& prefixes);
  Selector(engine::Engine& engine, std::vector<Branch> branches);

  const std::vector<std::string>& columns() const { return program_->columns(); }
  void solve(engine::Execution& execution, const Value& start, ldscript::RowSink sink) const;
  std::vector<Value> evaluate(engine::Execution& execution, const Value& start) const;

 private:
  engine::Engine& engine_;
  std::vector<Branch> branches_;
  std::shared_ptr<const engine::Program> program_;
  /// For an endpoint, once it has met one.
  mutable std::shared_ptr<const engine::Program> joined_;
};

std::unique_ptr<Request> prepare(const CompileContext& compile_context, std::string_view text,
                                 std::string_view base_iri);

/// ext:select.
Function select_function(engine::Engine& engine);

}  // namespace rasqal_ext::languages::selector
