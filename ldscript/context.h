#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/limits/rights.h"
#include "functions/call_context.h"
#include "ldscript/data_access.h"
#include "ldscript/library.h"
#include "ldscript/script.h"

namespace rasqal_ext::ldscript {

class Machine;

struct RunOptions {
  std::string base_iri;
  Prefixes prefixes;  ///< of the main query, the predeclared ones included
  std::optional<std::uint64_t> random_seed;
  BlankLabeller blank_labeller;
  bool trace_errors = false;
  Warn warn;
  Rights rights;
};

/// The interpreter's state for one run of one query: call stack, globals and dynamic variables.
/// Its destructor frees the values that contain themselves.
class Context : public CallContext {
 public:
  /// `script` is the main query's, and null for a language without definitions.
  Context(Budget& budget, Library& library, DataAccess& data, const Script* script, RunOptions options);
  ~Context();

  /// The context that owns `machine`.
  static Context& of(const Machine& machine);

  DataAccess& data() const { return data_; }
  Library& library() const { return library_; }
  const RunOptions& options() const { return options_; }
  Machine& machine() const { return *machine_; }

  /// Calls a function of the script or the library. An unknown name or an unbound argument is an error value.
  Value call(std::string_view iri, Arguments arguments);

  /// Keeps a script's `@public` definitions for later queries. Throws if this run may not.
  void publish(Script& script) const;

 private:
  Library& library_;
  DataAccess& data_;
  RunOptions options_;
  std::unique_ptr<Machine> machine_;
};

/// The rows of `values ... { unnest(collection) }`, with a value that may be unbound for each variable.
/// False when the sink stopped it.
bool unnest(const Value& collection, const std::vector<std::string>& variables, bool destructure,
            RowSink sink);

}  // namespace rasqal_ext::ldscript
