#include "plugin/storage/mapped/entries.h"

#include <endian.h>
#include <xxhash.h>

#include "plugin/storage/mapped/folder.h"

namespace rasqal_ext::storage::mapped {
namespace {

std::uint32_t checksum(std::string_view key, std::string_view content) {
  return static_cast<std::uint32_t>(XXH3_64bits(key.data(), key.size()) ^
                                    XXH3_64bits(content.data(), content.size()));
}

template <class Record>
Record get(LmdbTransaction& transaction, const Key& key) {
  const std::optional<LmdbTransaction::Entry> entry = transaction.seek(key.bytes());
  if (!entry || entry->key != key.bytes()) return {};
  require_intact(transaction, *entry);
  return read_record<Record>(content_of(*entry));
}

}  // namespace

Key::Key(Tree tree, const Triple& triple)
    : words_{htobe32(static_cast<std::uint32_t>(tree.table)), htobe32(tree.graph), htobe32(triple[0]),
             htobe32(triple[1]), htobe32(triple[2])} {}

Key Key::of(const LmdbTransaction& transaction, const LmdbTransaction::Entry& entry) {
  Key key = first();
  if (entry.key.size() != sizeof key.words_) refuse_damaged(transaction.folder(), "a key has the wrong size");
  std::memcpy(key.words_.data(), entry.key.data(), sizeof key.words_);
  return key;
}

Tree Key::tree() const { return {static_cast<Table>(be32toh(words_[0])), be32toh(words_[1])}; }

Triple Key::triple() const { return {be32toh(words_[2]), be32toh(words_[3]), be32toh(words_[4])}; }

void put_checked(LmdbTransaction& transaction, const Key& key, std::string_view content) {
  transaction.put(key.bytes(), std::string(bytes_of(checksum(key.bytes(), content))).append(content));
}

void require_intact(const LmdbTransaction& transaction, const LmdbTransaction::Entry& entry) {
  if (entry.value.size() < sizeof(std::uint32_t) ||
      read_record<std::uint32_t>(entry.value) != checksum(entry.key, content_of(entry)))
    refuse_damaged(transaction.folder(), "a block does not match its checksum");
}

Header read_header(LmdbTransaction& transaction) {
  const auto header = get<Header>(transaction, Key::first());
  require_known_format(transaction.folder(), header.format);
  return header;
}

void write_header(LmdbTransaction& transaction, TermId end_of_terms) {
  put_checked(transaction, Key::first(), bytes_of(Header{format_version, end_of_terms}));
}

Statistics read_statistics(LmdbTransaction& transaction, TermId graph, TermId predicate) {
  return get<Statistics>(transaction, Key({Table::Statistics, graph}, {predicate}));
}

void write_statistics(LmdbTransaction& transaction, TermId graph, TermId predicate,
                      const Statistics& statistics) {
  const Key key({Table::Statistics, graph}, {predicate});
  statistics.triples != 0 ? put_checked(transaction, key, bytes_of(statistics))
                          : transaction.erase(key.bytes());
}

TermId next_graph(LmdbTransaction& transaction, TermId from) {
  const auto entry = transaction.seek(Key({Table::Statistics, from}, {}).bytes());
  if (!entry || Key::of(transaction, *entry).tree().table != Table::Statistics) return only_named;
  require_intact(transaction, *entry);
  return Key::of(transaction, *entry).tree().graph;
}

}  // namespace rasqal_ext::storage::mapped
