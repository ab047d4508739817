#include "plugin/storage/mapped/mapped_terms.h"

#include <utility>

#include "plugin/storage/mapped/term_record.h"

namespace rasqal_ext::storage::mapped {

const TermBlock& MappedTerms::block_of(TermId id) const {
  const auto load = [this, id] {
    const Block block = block_at(source_.transaction(), {Table::Terms}, {id});
    return BlockCache<TermBlock>::Entry{block.start[0], block.end[0] - block.start[0], TermBlock(block.body)};
  };
  return blocks_.find(id, load).view;
}

const char* MappedTerms::record(TermId id) const {
  return id != no_term && id < end_ ? block_of(id).record(id) : nullptr;
}

Value MappedTerms::at(TermId id) const {
  return values_.has_room() && id < end_ && values_[id].is_bound() ? values_[id].borrowed() : read(id);
}

Value MappedTerms::read(TermId id) const {
  const char* found = record(id);
  if (found == nullptr) return {};
  const auto hinted = [](Value term, TermId hint) { return term.set_id_hint(hint), term; };
  // One pass in the order of the ids reads each block once, and a table would only cost.
  if (std::exchange(last_read_, id) >= id || is_read_again_) values_.count_miss();
  if (!is_in_place(found)) {
    Value& parsed = parsed_[id];
    if (!parsed.is_bound()) parsed = hinted(parsed_term(found), id);
    return values_.has_room() ? values_[id] = parsed.borrowed() : parsed.borrowed();
  }
  if (!values_.has_room()) return hinted(term_in_place(found), id);
  const TermBlock& block = block_of(id);
  for (TermId each = block.lowest(); each != block.end(); ++each) {
    if (const char* other = block.record(each); other != nullptr && is_in_place(other))
      std::construct_at(&values_[each], hinted(term_in_place(other), each));
  }
  return values_[id];
}

TermId MappedTerms::find(const Value& term, std::size_t /*hash*/) const {
  if (!term.is_bound() || term.is_container()) return no_term;
  const std::string_view wanted = record_of(term, room_);
  return find(wanted, hash_entry(wanted));
}

TermId MappedTerms::find(std::string_view wanted, const Triple& entry) const {
  TermId found = no_term;
  hashes_.for_each_run(entry, [&](TreeReader::Pairs candidates) {
    for (const auto& [hash, id] : candidates) {
      if (const char* stored = record(id); stored != nullptr && record_at(stored) == wanted) found = id;
    }
    return found == no_term;
  });
  return found;
}

}  // namespace rasqal_ext::storage::mapped
