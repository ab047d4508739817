#pragma once

#include <optional>
#include <string>

#include "datatypes/value.h"
#include "plugin/documents/prefix_table.h"
#include "plugin/engine/execution.h"

namespace rasqal_ext::languages::sttl {

/// st:turtle. It writes terms with the prefixes of a query and of its transformations, and remembers which.
class TermWriter {
 public:
  static TermWriter& of(engine::Execution& execution);

  /// A name that is taken keeps its meaning, unless it is only predeclared and has not been used.
  void declare(const Prefixes& prefixes);
  Value turtle(const Value& term);
  /// The first for a name or a namespace counts.
  Prefixes known() const;
  Prefixes used() const;

 private:
  void append_iri(std::string& out, const Value& iri);

  Prefixes declared_;
  Prefixes used_before_;  ///< by the tables that this one has replaced
  std::optional<documents::PrefixTable> table_;
};

}  // namespace rasqal_ext::languages::sttl
