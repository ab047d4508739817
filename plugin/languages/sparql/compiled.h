#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "plugin/engine/program.h"
#include "plugin/engine/templates.h"
#include "plugin/engine/updates.h"

/// Queries and updates, ready to run as a request or inside a script.
namespace rasqal_ext::languages::sparql {

struct Compilation {
  engine::Engine& engine;
  ldscript::ExpressionCompiler& expressions;
  std::vector<std::string> parameters;
  ldscript::Passing passing = ldscript::Passing::AsValues;
};

class CompiledQuery final : public ldscript::PreparedQuery {
 public:
  using Solutions = absl::FunctionRef<bool(algebra::IdSink)>;

  CompiledQuery(const Compilation& compilation, const syntax::Query& query);

  const engine::Program& program() const { return *program_; }
  /// What CONSTRUCT or DESCRIBE makes of the solutions, each statement once.
  bool statements(engine::Execution& execution, Solutions solutions,
                  absl::FunctionRef<bool(const Quad&)> sink) const;

  const std::vector<std::string>& columns() const override { return program_->columns(); }
  bool solve(ldscript::Context& context, Arguments arguments, ldscript::RowSink sink) const override;
  std::shared_ptr<Graph> graph(ldscript::Context& context, Arguments arguments) const override;
  bool is_pure() const override { return program_->is_pure() && !template_; }

 private:
  syntax::DatasetClause dataset_;
  std::optional<engine::Template> template_;
  std::vector<Value> described_;
  std::shared_ptr<const engine::Program> program_;
  bool is_ask_;
};

class CompiledUpdate final : public ldscript::PreparedQuery {
 public:
  CompiledUpdate(const Compilation& compilation, const syntax::Update& update);

  const std::vector<engine::UpdateOperation>& operations() const { return operations_; }

  const std::vector<std::string>& columns() const override { return no_columns_; }
  bool solve(ldscript::Context& context, Arguments arguments, ldscript::RowSink sink) const override;
  std::shared_ptr<Graph> graph(ldscript::Context& context, Arguments arguments) const override;
  bool is_pure() const override { return false; }

 private:
  std::vector<engine::UpdateOperation> operations_;
  std::vector<std::string> no_columns_;
};

std::unique_ptr<ldscript::QueryCompiler> new_query_compiler(engine::Engine& engine);

}  // namespace rasqal_ext::languages::sparql
