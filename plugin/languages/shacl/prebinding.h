#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ldscript/data_access.h"
#include "plugin/engine/program.h"

/// SHACL's rules for a query whose variables are pre-bound.
namespace rasqal_ext::languages::shacl {

inline constexpr const char* current_shape_variable = "currentShape";
inline constexpr const char* shapes_graph_variable = "shapesGraph";

/// The engine substitutes a variable throughout a query, and in the subqueries that return it. That is
/// pre-binding, for the queries that SHACL allows. As a script's compiler, this also sees each EXISTS.
class Prebinding final : public ldscript::QueryCompiler {
 public:
  /// `variables` are all that may be pre-bound. `constants` are $currentShape and $shapesGraph, if they
  /// occur.
  Prebinding(ldscript::QueryCompiler& compiler, std::vector<std::string> variables,
             engine::Bindings constants)
      : compiler_(compiler), variables_(std::move(variables)), constants_(std::move(constants)) {}

  /// Throws a Failure for what SHACL forbids. Makes subqueries return the two variables that they need not.
  syntax::Query adapted(syntax::Query query) const;

  std::shared_ptr<const ldscript::PreparedQuery> prepare(const syntax::Query& query,
                                                         std::vector<std::string> parameters,
                                                         ldscript::Passing passing,
                                                         ldscript::ExpressionCompiler& expressions) override;
  std::shared_ptr<const ldscript::PreparedQuery> prepare(const syntax::Update& update,
                                                         std::vector<std::string> parameters,
                                                         ldscript::ExpressionCompiler& expressions) override;

 private:
  void adapt(syntax::Group& group) const;
  void adapt(syntax::SubSelect& inner) const;
  void forbid_assignment(const std::string& variable) const;

  ldscript::QueryCompiler& compiler_;
  std::vector<std::string> variables_;
  engine::Bindings constants_;
};

}  // namespace rasqal_ext::languages::shacl
