#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/failure.h"
#include "datatypes/value.h"

namespace rasqal_ext::documents::sparql {

/// What a reader throws for a document that is wrong. `refuse_results` then adds the place.
class BadResults : public Failure {
 public:
  using Failure::Failure;
};

inline constexpr const char* triple_terms_unsupported = "the triple terms of RDF 1.2 are not supported";
inline constexpr const char* directions_unsupported = "the base directions of RDF 1.2 are not supported";
inline constexpr const char* boolean_for_rows = "it has a boolean instead of rows";

/// Makes rows of the bindings that a reader finds, and holds them until the reader can call the sink.
class RowBuilder {
 public:
  using Sink = absl::FunctionRef<bool(std::span<const Value>)>;

  RowBuilder(std::span<const std::string> variables, std::string blank_prefix, Sink sink);

  Value blank(std::string_view label);
  /// The same term as the readers of RDF files make.
  static Value literal(std::string_view lexical, std::string_view datatype, std::string_view language);

  /// A variable that was not asked for is dropped.
  void bind(std::string_view variable, Value term);
  void end_row();
  /// Gives the ended rows to the sink. False when that wants no more.
  bool deliver();
  std::uint64_t delivered() const { return delivered_; }
  /// After an exception: whether it is the sink's.
  bool is_in_sink() const { return is_in_sink_; }

 private:
  absl::flat_hash_map<std::string, std::size_t> columns_;
  std::size_t width_;
  std::string blank_prefix_;
  absl::flat_hash_map<std::string, std::size_t> blank_numbers_;
  Sink sink_;
  /// The ended rows, and then the one that is being read.
  std::vector<Value> cells_;
  std::size_t ended_ = 0;
  std::uint64_t delivered_ = 0;
  bool is_in_sink_ = false;
};

}  // namespace rasqal_ext::documents::sparql
