#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ldscript/script.h"

namespace rasqal_ext::languages::sttl {

/// A compiled template: a SELECT of the variables that its text reads, and that text as a function of them.
class Template {
 public:
  Template(const syntax::Template& source, std::shared_ptr<ldscript::Script> functions,
           ldscript::QueryCompiler& queries);

  const std::string& name() const { return name_; }
  std::int64_t priority() const { return priority_; }
  std::size_t parameter_count() const { return parameters_.size(); }
  const ldscript::Script& script() const { return *script_; }
  const syntax::DatasetClause& dataset() const { return dataset_; }

  /// There is an argument, which may be unbound, for each parameter. It ignores `dataset()`.
  std::vector<std::vector<Value>> solutions(ldscript::Context& context, Arguments arguments) const;
  Value text(ldscript::Context& context, Arguments solution) const;
  /// Without a solution, it sees only the parameters.
  Value separator(ldscript::Context& context, Arguments arguments, const std::vector<Value>* solution) const;
  /// The value of the first parameter in a solution. Unbound for a template with aggregates.
  Value focus(Arguments solution) const { return focus_column_ ? solution[*focus_column_] : Value(); }

 private:
  std::string name_;
  std::int64_t priority_;
  std::vector<std::string> parameters_;
  syntax::DatasetClause dataset_;
  std::shared_ptr<ldscript::Script> script_;
  std::shared_ptr<const ldscript::RowFunction> text_;
  std::shared_ptr<const ldscript::RowFunction> separator_;
  std::vector<std::size_t> separator_columns_;
  std::optional<std::size_t> focus_column_;
  std::shared_ptr<const ldscript::PreparedQuery> query_;
};

}  // namespace rasqal_ext::languages::sttl
