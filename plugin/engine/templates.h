#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <string>
#include <vector>

#include "datatypes/graph/quad_set.h"
#include "ldscript/syntax/syntax.h"
#include "plugin/algebra/extensions.h"

namespace rasqal_ext::engine {

class Execution;

/// The quads of a CONSTRUCT, INSERT or DELETE template, filled in from solutions.
class Template {
 public:
  /// Adds the variables that it uses to `columns`, which is then the order of a solution's terms.
  Template(const std::vector<syntax::QuadTemplate>& quads, std::vector<std::string>& columns);

  /// Quads that would have an unbound or misplaced term are left out. Those outside GRAPH have no context.
  bool instantiate(Execution& execution, algebra::IdRow solution,
                   absl::FunctionRef<bool(const Quad&)> sink) const;

 private:
  struct Cell {
    enum class Source { Constant, Column, NewBlank };

    Source source = Source::Constant;
    std::size_t index = 0;
    Value constant;
  };

  std::vector<std::array<Cell, 4>> quads_;
  std::size_t blanks_ = 0;
};

}  // namespace rasqal_ext::engine
