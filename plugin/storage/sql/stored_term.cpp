#include "plugin/storage/sql/stored_term.h"

#include "datatypes/vocabulary.h"
#include "plugin/storage/model/language_tags.h"

namespace rasqal_ext::storage::sql {

StoredTerm StoredTerm::of(const Value& term) {
  if (!term.is_literal()) return {term.is(Kind::Iri) ? Iri : Blank, std::string(term.text())};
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

Value StoredTerm::value() const {
  if (type != Literal) return type == Iri ? Value::iri(text) : Value::blank(text);
  return !language.empty() || datatype.empty() ? Value::lang_string(text, language)
                                               : Value::literal(text, datatype);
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

Value Spellings::read(const StoredTerm& stored) {
  Value term = stored.value();
  if (stored.language.empty() && stored.datatype.empty() && stored.odd_key == 0) return term;
  const StoredTerm written = StoredTerm::of(term);
  if (stored != written && !of(term).contains(stored)) unusual_[written].insert(stored);
  return term;
}

}  // namespace rasqal_ext::storage::sql
