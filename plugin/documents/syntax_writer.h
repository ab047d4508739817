#pragma once

#include <functional>
#include <string>

#include "datatypes/iri.h"
#include "datatypes/results/text_writer.h"
#include "plugin/redland/private_world.h"

namespace rasqal_ext::documents {

struct WriteOptions {
  /// `trig`, `jsonld` or a serializer of Raptor's.
  std::string syntax;
  /// The first for a name or a namespace is taken.
  Prefixes prefixes;
  TextSink sink;
  /// Hears what a feed lacks. Those syntaxes are not meant to hold every graph.
  std::function<void(const std::string& message)> warn = [](const std::string&) {};
  /// Someone reads it as it comes. Then a large graph in Turtle or TriG has a line for each statement, since
  /// laying it out takes all of it.
  bool is_awaited = false;
};

/// Its literals are `Value::as_written`, and its labels suit every syntax. The default graph is unbound.
struct Statement {
  Value subject, predicate, object, graph;
};

/// The part of an RdfWriter that knows one syntax.
class SyntaxWriter {
 public:
  SyntaxWriter() = default;
  SyntaxWriter(const SyntaxWriter&) = delete;
  SyntaxWriter& operator=(const SyntaxWriter&) = delete;
  virtual ~SyntaxWriter() = default;

  /// Null, or why the statement is left out.
  virtual const char* write(const Statement& statement) = 0;
  virtual void finish() = 0;
};

/// A writer that streams hands its text over in pieces of about this size.
inline constexpr std::size_t piece_size = 8 << 10;

}  // namespace rasqal_ext::documents
