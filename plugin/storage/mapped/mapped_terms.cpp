#include "plugin/storage/mapped/mapped_terms.h"

#include "plugin/storage/mapped/term_record.h"

namespace rasqal_ext::storage::mapped {

const char* MappedTerms::record(TermId id) const {
  const auto load = [this, id] {
    const Block block = block_at(source_.transaction(), {Table::Terms}, {id});
    return BlockCache<TermBlock>::Entry{block.start[0], block.end[0] - block.start[0], TermBlock(block.body)};
  };
  return id != no_term && id < end_ ? blocks_.find(id, load).record(id) : nullptr;
}

[[gnu::flatten]] Value MappedTerms::at(TermId id) const {
  const char* found = record(id);
  Value term = found == nullptr ? Value() : is_in_place(found) ? term_in_place(found) : parsed(id, found);
  term.set_id_hint(id);
  return term;
}

[[gnu::noinline]] Value MappedTerms::parsed(TermId id, const char* record) const {
  Value& term = parsed_[id];
  if (!term.is_bound()) term = parsed_term(record);
  return term.borrowed();
}

TermId MappedTerms::find(const Value& term, std::size_t /*hash*/) const {
  if (!term.is_bound() || term.is_container()) return no_term;
  const std::string_view wanted = record_of(term, room_);
  return find(wanted, hash_entry(wanted));
}

TermId MappedTerms::find(std::string_view wanted, const Triple& entry) const {
  TermId found = no_term;
  hashes_.for_each_run(entry, [&](TermId, TreeReader::Pairs candidates) {
    for (const auto& [hash, id] : candidates) {
      if (const char* stored = record(id); stored != nullptr && record_at(stored) == wanted) found = id;
    }
    return found == no_term;
  });
  return found;
}

}  // namespace rasqal_ext::storage::mapped
