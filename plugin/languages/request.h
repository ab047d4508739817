#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ldscript/script.h"
#include "plugin/engine/program.h"

/// What a front end gives to the host.
namespace rasqal_ext::languages {

/// The parts of a world that front ends use. They outlive every request.
struct CompileContext {
  engine::Engine& engine;
  ldscript::Library& library;
  ldscript::QueryCompiler& queries;
  /// What a text may read while it is being prepared, such as an import. Throws if it may not.
  std::function<std::string(std::string_view iri)> read_text;
  ldscript::Warn warn;
  /// For a text that is RDF: the host's IRIs and the files to read in their place.
  std::vector<std::pair<std::string, std::string>> local_copies;
  syntax::Prompt prompt;
  /// The protocol's. Unless it is empty, it replaces a query's FROM, and is an update's USING.
  syntax::DatasetClause dataset;
};

/// A triple pattern whose object a column may hold. What is not known is neither variable nor constant.
struct Origin {
  syntax::Term subject;
  syntax::Term predicate;
};
using Origins = std::vector<Origin>;

/// What is known of a request before it runs.
struct Signature {
  enum class Form { Select, Ask, Construct, Describe, Update };

  Form form = Form::Select;
  std::vector<std::string> columns;
  /// By column. Empty if the language cannot tell.
  std::vector<Origins> origins;
  /// All that the text names, in its order.
  std::vector<std::string> variables;
  std::vector<std::string> matched_variables;
  std::string base_iri;
  Prefixes predeclared_prefixes;
  Prefixes prefixes;
  syntax::DatasetClause dataset;
  algebra::Window window;
  bool distinct = false;
  bool reduced = false;
  bool wildcard = false;
  bool ordered = false;
  std::optional<syntax::ModifierSpans> spans;
  /// When false, the host applies the application's limit and offset to the rows, and refuses DISTINCT.
  bool applies_modifiers = false;
  bool may_update = false;
  /// The result is one row with one string column, which is a document.
  bool is_text = false;
  /// The result is one row with the value of a bare expression.
  bool is_value = false;
  /// The text has no request, and its answer is `true`.
  bool only_defines = false;
};

/// A parsed and compiled text.
class Request {
 public:
  virtual ~Request() = default;

  const Signature& signature() const { return signature_; }
  /// Null for a language without definitions.
  virtual ldscript::Script* script() const { return nullptr; }
  /// Whether the application may bind a variable of this name.
  virtual bool has_variable(const std::string& /*name*/) const { return false; }
  /// Gives the rows of a Select, one empty row for an Ask that holds, or a graph's triples, each once.
  /// A triple of a named graph has that name as its fourth term.
  virtual void run(engine::Execution& execution, const engine::Invocation& invocation,
                   ldscript::RowSink sink) const = 0;

 protected:
  Signature signature_;
};

}  // namespace rasqal_ext::languages
