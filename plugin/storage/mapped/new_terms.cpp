#include "plugin/storage/mapped/new_terms.h"

#include "datatypes/hash.h"
#include "plugin/storage/mapped/term_record.h"

namespace rasqal_ext::storage::mapped {

std::size_t NewTerms::Hash::operator()(const Term& term) const { return combine_hashes(0, term.hash); }

bool NewTerms::Equal::operator()(const Term& a, const Term& b) const {
  return a.hash == b.hash && record_at(a.record) == record_at(b.record);
}

NewTerms::NewTerms(const MappedSnapshot& base)
    : stored_(base.terms()),
      free_ids_(base.transaction(), {Table::FreeIds}),
      next_free_(free_ids_.first_from({})),
      end_(stored_.end()) {}

TermId NewTerms::intern(std::string_view record) {
  const Triple entry = hash_entry(record);
  if (const auto known = terms_.find({&record.front(), entry[1], no_term}); known != terms_.end())
    return known->id;
  if (const TermId stored = stored_.find(record, entry); stored != no_term) return stored;
  return terms_.insert({keep(record), entry[1], next_id()}).first->id;
}

TermId NewTerms::next_id() {
  if (next_free_ != end_of_tree)
    return reused_.emplace_back(std::exchange(next_free_, free_ids_.after(next_free_)))[2];
  if (constexpr TermId left_for_queries = 1 << 28; end_ >= highest_term - left_for_queries)
    throw LimitExceeded("a mapped store holds at most four thousand million terms");
  return end_++;
}

const char* NewTerms::keep(std::string_view record) {
  constexpr std::size_t smallest_chunk = 4 << 10, doublings = 10;
  if (chunks_.empty() || chunks_.back().capacity() - chunks_.back().size() < record.size()) {
    const std::size_t size = std::max(record.size(), smallest_chunk << std::min(chunks_.size(), doublings));
    chunks_.emplace_back().reserve(size);
  }
  return &*chunks_.back().insert(chunks_.back().end(), record.begin(), record.end());
}

void NewTerms::write(LmdbTransaction& transaction) {
  std::vector<Triple> hashes;
  const std::size_t count = std::exchange(terms_, {}).size();
  hashes.reserve(count);
  for (std::vector<TermBlock::Entry> entries; !chunks_.empty(); chunks_.pop_front(), entries.clear()) {
    for (std::string_view rest(chunks_.front().data(), chunks_.front().size()); !rest.empty();) {
      const std::size_t index = hashes.size();
      const TermId id =
          index < reused_.size() ? reused_[index][2] : end_ - static_cast<TermId>(count - index);
      const std::string_view record = record_at(&rest.front());
      hashes.push_back(hash_entry(record, id));
      entries.push_back({id, std::string(record)});
      rest.remove_prefix(record.size());
    }
    BlockEditor<TermBlock>(transaction, {Table::Terms}).apply(entries, true);
  }
  BlockEditor<TripleBlock>(transaction, {Table::TermHashes})
      .apply(SortedTriples::sorted_without_repeats(std::move(hashes)), true);
  BlockEditor<TripleBlock>(transaction, {Table::FreeIds}).apply(reused_, false);
}

void remove_terms(LmdbTransaction& transaction, const MappedTerms& stored, std::span<const TermId> ids) {
  std::vector<TermBlock::Entry> entries;
  std::vector<Triple> hashes, freed;
  for (const TermId id : ids) {
    const char* record = stored.record(id);
    if (record == nullptr) refuse_damaged(transaction.folder(), "a statement has a term that is missing");
    entries.push_back({id, {}});
    hashes.push_back(hash_entry(record_at(record), id));
    freed.push_back({1, 1, id});
  }
  BlockEditor<TermBlock>(transaction, {Table::Terms}).apply(entries, false);
  BlockEditor<TripleBlock>(transaction, {Table::TermHashes})
      .apply(SortedTriples::sorted_without_repeats(std::move(hashes)), false);
  BlockEditor<TripleBlock>(transaction, {Table::FreeIds}).apply(freed, true);
}

}  // namespace rasqal_ext::storage::mapped
