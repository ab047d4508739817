#pragma once

#include <optional>
#include <vector>

#include "plugin/documents/prefix_table.h"
#include "plugin/documents/syntax_writer.h"

namespace rasqal_ext::documents {

/// Turtle for people, or TriG if there are named graphs. Laying a graph out takes all of it, so a large one
/// is shown as it comes instead, with a line for each statement.
class TerminalGraph {
 public:
  TerminalGraph(redland::PrivateWorld& private_world, Prefixes prefixes, TextSink sink);

  /// The terms are kept, so they must not be borrowed.
  void write(Statement statement);
  void finish();

 private:
  void show_held_lines();

  redland::PrivateWorld& private_world_;
  WriteOptions options_;
  std::vector<Statement> held_;
  /// Once the graph has proved large.
  std::optional<PrefixTable> prefixes_of_lines_;
};

}  // namespace rasqal_ext::documents
