#pragma once

#include <redland.h>

#include <cstddef>
#include <limits>
#include <string_view>

namespace rasqal_ext::storage {

namespace sql {
struct Backend;
}

/// What differs between Redland's stores; `known_stores.cpp` has the table. The defaults are those of a
/// store that we do not know, and assume the worst.
struct StoreTraits {
  enum class Location { Unknown, Memory, Download, RdfFile, HashFiles, SqliteFile, Server };
  /// The patterns that it finds without reading all its statements.
  enum class Index { None, TwoTerms, Subject, AnyTerm };

  std::string_view name;
  Location location = Location::Unknown;
  /// Whether `--store` may ask it for contexts.
  bool offers_contexts = true;

  Index index = Index::None;
  /// Whether three terms are found only by a scan, although any two are looked up.
  bool scans_for_whole_triples = false;
  /// How many statements of a scan take as long as one lookup.
  std::size_t lookup_cost = 4;
  /// Whether its own list of contexts is right. If not, they are read off the statements.
  bool lists_contexts = false;

  bool holds_zero_characters = false;
  /// In bytes: an IRI, a datatype or a blank node's label.
  std::size_t longest_name = std::numeric_limits<std::size_t>::max();

  /// Whether a change that reports success has been made. If not, each is read back.
  bool reports_failed_changes = false;
  /// Adds a statement that has no context and is known to be new, where the store's own call would scan.
  bool (*add_new_statement)(librdf_storage*, librdf_statement*) = nullptr;
  /// For a store that is read and written in SQL, and not through Redland.
  const sql::Backend* sql = nullptr;
};

}  // namespace rasqal_ext::storage
