#include "plugin/storage/sql/sql_reader.h"

#include <algorithm>
#include <limits>

#include "datatypes/limits/current_query.h"
#include "plugin/storage/sql/backend.h"

namespace rasqal_ext::storage::sql {

class SqlReader::SqlScan final : public Scan {
 public:
  SqlScan(SqlReader& reader, TermId context, const Triple& pattern)
      : terms_(reader.terms_),
        spellings_(reader.stored_spellings_),
        pattern_(pattern),
        connection_(reader.connection_) {
    Pattern asked{terms_[pattern[0]], terms_[pattern[1]], terms_[pattern[2]]};
    if (context != every_context) asked.context = terms_[context];
    if (!asked.subject.is_literal() && (pattern[1] == no_term || asked.predicate.is(Kind::Iri)) &&
        !asked.object.is_container())
      cursor_ = connection_->find(asked);
  }

  bool read(std::vector<Quad>& quads, std::size_t most) override {
    for (Statement found; most != 0; --most) {
      current_budget().tick(16);
      if (!cursor_ || !cursor_->next(found)) return false;
      const Triple triple{id_of(found.subject), id_of(found.predicate), id_of(found.object.term)};
      spellings_.note(triple, found.object.spelling);
      if (matches(pattern_, triple)) quads.push_back({triple, id_of(found.context)});
    }
    return true;
  }

 private:
  TermId id_of(const Value& term) { return term.is_bound() ? terms_.intern(term) : no_term; }

  TermTable& terms_;
  StoredSpellings& spellings_;
  Triple pattern_;
  std::shared_ptr<Connection> connection_;
  std::unique_ptr<Cursor> cursor_;
};

std::unique_ptr<ModelReader::Scan> SqlReader::scan(TermId context, const Triple& pattern) {
  return std::make_unique<SqlScan>(*this, context, pattern);
}

std::vector<TermId> SqlReader::contexts() {
  std::vector<TermId> names;
  for (const Value& name : connection_->contexts()) names.push_back(stored_terms().table().intern(name));
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

std::vector<TermId> SqlReader::contexts_of(const Triple& triple) {
  std::vector<Quad> quads;
  // Reading the objects finds a tag in any mix of cases.
  const bool has_tag = terms()[triple[2]].is(Kind::LangString);
  SqlScan(*this, every_context, {triple[0], triple[1], has_tag ? no_term : triple[2]})
      .read(quads, std::numeric_limits<std::size_t>::max());
  std::vector<TermId> holders;
  for (const Quad& quad : quads) {
    if (quad.triple == triple && std::ranges::count(holders, quad.context) == 0)
      holders.push_back(quad.context);
  }
  return holders;
}

Triple SqlReader::intern(const librdf_statement& statement) {
  Triple triple = ModelReader::intern(statement);
  const Value& object = terms()[triple[2]];
  if (traits().sql->rewrites_literals && object.is_literal() && !object.is_text()) triple[2] = no_term;
  return triple;
}

bool SqlReader::has_unlisted_context(TermId name) const {
  return connection_->has_unlisted_context(stored_terms().at(name));
}

}  // namespace rasqal_ext::storage::sql
