#include "plugin/storage/stored_spellings.h"

#include <algorithm>
#include <utility>

namespace rasqal_ext::storage {

Value unusual_spelling(const Value& term, std::string_view lexical, std::string_view language,
                       std::string_view datatype_iri) {
  const bool is_usual = !language.empty() || datatype_iri.empty() ? term.language() == language
                                                                  : !written_datatype(term).empty();
  return is_usual ? Value() : Value::as_written(lexical, language, datatype_iri);
}

void StoredSpellings::note(const Triple& statement, Value spelling) {
  const TermId object = statement[2];
  if (!spelling.is_bound()) {
    if (object >= was_read_as_usual_.size()) was_read_as_usual_.resize(2 * std::size_t{object} + 1);
    was_read_as_usual_[object] = true;
    return;
  }
  std::vector<Value>& spellings = unusual_[object];
  const auto known =
      std::ranges::find_if(spellings, [&](const Value& each) { return same_term(each, spelling); });
  const auto choice = static_cast<std::uint32_t>(known - spellings.begin());
  if (known == spellings.end()) spellings.push_back(std::move(spelling));
  choices_.try_emplace(statement, choice);
}

std::span<const Value> StoredSpellings::unusual(TermId object) const {
  const auto found = unusual_.find(object);
  return found != unusual_.end() ? std::span(found->second) : std::span<const Value>();
}

TermId StoredSpellings::find(const Value& term) const {
  return term.is_bound() ? terms_.find(term, term_hash(term)) : no_term;
}

Value StoredSpellings::spelled(const Value& object, std::span<const Place> places) const {
  const TermId id = find(object);
  const std::span<const Value> spellings = unusual(id);
  if (spellings.empty()) return object;
  for (const auto& [subject, predicate] : places) {
    const auto choice = choices_.find({find(subject), find(predicate), id});
    if (choice != choices_.end()) return spellings[choice->second];
  }
  const bool is_also_usual =
      !object.is_literal() || (id < was_read_as_usual_.size() && was_read_as_usual_[id]);
  return is_also_usual ? object : spellings.front();
}

}  // namespace rasqal_ext::storage
