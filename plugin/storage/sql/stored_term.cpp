#include "plugin/storage/sql/stored_term.h"

#include "datatypes/vocabulary.h"
#include "plugin/storage/model/language_tags.h"
#include "plugin/storage/stored_spellings.h"

namespace rasqal_ext::storage::sql {

StoredTerm StoredTerm::of(const Value& term) {
  if (!term.is_literal()) return {type_of(term), std::string(term.text())};
  if (term.is(Kind::LangString)) return {Literal, term.lexical(), std::string(term.language())};
  static const std::string plain = ns::xsd("string");
  const std::string_view datatype = term.datatype_iri();
  return {Literal, term.lexical(), {}, std::string(datatype == plain ? "" : datatype)};
}

std::set<StoredTerm> StoredTerm::of(const std::vector<Value>& terms) {
  std::set<StoredTerm> stored;
  for (const Value& term : terms) stored.insert(of(term));
  return stored;
}

ReadTerm StoredTerm::read() const {
  if (type != Literal) return {type == Iri ? Value::iri(text) : Value::blank(text)};
  const Value term = !language.empty() || datatype.empty() ? Value::lang_string(text, language)
                                                           : Value::literal(text, datatype);
  return {term, unusual_spelling(term, text, language, datatype)};
}

std::set<StoredTerm> Spellings::of(const Value& term) const {
  const StoredTerm written = StoredTerm::of(term);
  std::set<StoredTerm> all{written};
  if (!written.language.empty()) {
    for (const std::string& tag : usual_cases(written.language))
      all.insert({written.type, written.text, tag});
  } else if (written.type == StoredTerm::Literal && written.datatype.empty()) {
    all.insert({written.type, written.text, {}, ns::xsd("string")});
  }
  if (const auto seen = unusual_.find(written); seen != unusual_.end())
    all.insert(seen->second.begin(), seen->second.end());
  return all;
}

ReadTerm Spellings::read(const StoredTerm& stored) {
  ReadTerm found = stored.read();
  if (stored.language.empty() && stored.datatype.empty() && stored.odd_key == 0) return found;
  const StoredTerm written = StoredTerm::of(found.term);
  if (stored != written && !of(found.term).contains(stored)) unusual_[written].insert(stored);
  return found;
}

}  // namespace rasqal_ext::storage::sql
