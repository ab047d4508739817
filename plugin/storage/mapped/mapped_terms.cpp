#include "plugin/storage/mapped/mapped_terms.h"

#include "plugin/storage/mapped/term_record.h"

namespace rasqal_ext::storage::mapped {

const char* MappedTerms::record(TermId id) const {
  const auto load = [this, id] {
    const Block block = source_.block_at({Table::Terms}, {id});
    return BlockCache<TermBlock>::Entry{block.start[0], block.end[0] - block.start[0], TermBlock(block.body)};
  };
  return id != no_term && id < end_ ? blocks_.find(id, load).record(id) : nullptr;
}

Value MappedTerms::at(TermId id) const {
  const char* found = record(id);
  if (found == nullptr) return {};
  Value term = term_in_place(found);
  if (!term.is_bound()) {
    Value& parsed = parsed_[id];
    if (!parsed.is_bound()) parsed = parsed_term(found);
    term = parsed.borrowed();
  }
  term.set_id_hint(id);
  return term;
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
