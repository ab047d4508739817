#pragma once

#include <array>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/graph/quad_set.h"
#include "plugin/storage/mapped/lmdb.h"

/// The keys and values that the store keeps in LMDB. Every number here is part of the format.
namespace rasqal_ext::storage::mapped {

enum class Table : std::uint8_t {
  Header = 1,
  Statistics = 2,
  Terms = 3,
  TermHashes = 4,
  FreeIds = 5,
  /// Subject, object and graph of each statement in a named graph.
  Holders = 6,
  BySubject = 7,
  ByPredicate = 8,
  ByObject = 9,
};

/// Stands for a graph: the triples that some named graph has, and `no_context` lacks. The two make the union.
inline constexpr TermId only_named = every_context;

/// A table, or one graph's part of it.
struct Tree {
  Table table = Table::Header;
  TermId graph = no_context;

  bool operator==(const Tree&) const = default;
};

/// Big-endian, so that LMDB's order is that of the numbers. Its size keeps the values aligned.
class Key {
 public:
  Key(Tree tree, const Triple& triple);
  /// The header's, which is the lowest.
  static Key first() { return {{Table::Header}, {}}; }
  static Key of(const LmdbTransaction& transaction, const LmdbTransaction::Entry& entry);

  Tree tree() const;
  Triple triple() const;
  std::string_view bytes() const { return {reinterpret_cast<const char*>(words_.data()), sizeof words_}; }

 private:
  std::array<std::uint32_t, 5> words_;
};

/// Each value starts with a checksum of its key and its content.
void put_checked(LmdbTransaction& transaction, const Key& key, std::string_view content);
inline std::string_view content_of(const LmdbTransaction::Entry& entry) { return entry.value.substr(4); }
void require_intact(const LmdbTransaction& transaction, const LmdbTransaction::Entry& entry);

template <class Record>
std::string_view bytes_of(const Record& record) {
  return {reinterpret_cast<const char*>(&record), sizeof record};
}

template <class Record>
Record read_record(const char* bytes) {
  Record record;
  std::memcpy(&record, bytes, sizeof record);
  return record;
}

/// One that is cut short is empty.
template <class Record>
Record read_record(std::string_view bytes) {
  return bytes.size() >= sizeof(Record) ? read_record<Record>(&bytes.front()) : Record{};
}

struct Header {
  std::uint32_t format = 0;
  /// All ids are lower.
  TermId end_of_terms = 1;
};

Header read_header(LmdbTransaction& transaction);
void write_header(LmdbTransaction& transaction, TermId end_of_terms);

/// Of one predicate in a graph, or of the whole graph for `no_term`. The numbers of different terms may fall
/// a little short, for a term whose triples lie in several blocks.
struct Statistics {
  std::uint64_t triples = 0;
  std::uint64_t subjects = 0;
  std::uint64_t predicates = 0;
  std::uint64_t objects = 0;

  bool operator==(const Statistics&) const = default;
};

Statistics read_statistics(LmdbTransaction& transaction, TermId graph, TermId predicate);
void write_statistics(LmdbTransaction& transaction, TermId graph, TermId predicate,
                      const Statistics& statistics);
/// The first graph from this one on that has triples; `only_named` at the end.
TermId next_graph(LmdbTransaction& transaction, TermId from);

}  // namespace rasqal_ext::storage::mapped
