#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "plugin/documents/syntax_writer.h"

namespace rasqal_ext::documents {

bool can_write(raptor_world* world, const char* syntax);
bool holds_named_graphs(std::string_view syntax);

/// Writes statements so that reading them gives the same dataset, or says what it could not write.
class RdfWriter {
 public:
  RdfWriter(redland::PrivateWorld& private_world, WriteOptions options);

  /// An unbound `graph` is the default graph.
  void write(const Value& subject, const Value& predicate, const Value& object, const Value& graph);
  /// Ends the document, and then throws if it lacks a statement.
  void finish();

 private:
  const char* why_not(const Statement& statement) const;

  WriteOptions options_;
  /// A table or a drawing is not read again, so it may show anything.
  bool is_picture_;
  std::unique_ptr<SyntaxWriter> writer_;
  std::uint64_t left_out_ = 0;
  std::string first_left_out_;
};

}  // namespace rasqal_ext::documents
