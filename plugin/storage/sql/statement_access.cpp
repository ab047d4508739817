#include "plugin/storage/sql/statement_access.h"

#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "datatypes/sorting.h"
#include "plugin/storage/sql/backend.h"

namespace rasqal_ext::storage::sql {

class StatementAccess::CursorScan final : public Scan {
 public:
  CursorScan(StatementAccess& reader, TermId context, const Triple& pattern)
      : terms_(reader.terms_),
        spellings_(reader.stored_spellings_),
        pattern_(pattern),
        connection_(reader.connection_) {
    Pattern asked{terms_[pattern[0]], terms_[pattern[1]], terms_[pattern[2]]};
    if (context != every_context) asked.context = terms_[context];
    if (!asked.subject.is_literal() && (pattern[1] == no_term || asked.predicate.is(Kind::Iri)) &&
        !asked.object.is_container())
      cursor_ = reader.server().find(asked);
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

std::unique_ptr<ModelReader::Scan> StatementAccess::scan(TermId context, const Triple& pattern) {
  return std::make_unique<CursorScan>(*this, context, pattern);
}

std::vector<TermId> StatementAccess::contexts() {
  std::vector<TermId> names;
  for (const Value& name : server().contexts()) names.push_back(stored_terms().table().intern(name));
  sort_without_repeats(names);
  return names;
}

std::vector<StatementGroup> StatementAccess::groups_of(std::span<const Quad> quads) const {
  std::vector<StatementGroup> groups;
  for_each_group(quads, [&](std::span<const Quad> group) {
    const auto& [triple, context] = group[0];
    groups.push_back({terms_[triple[0]], terms_[triple[1]], terms_[context]});
    for (const Quad& quad : group) groups.back().objects.push_back(terms_[quad.triple[2]]);
  });
  return groups;
}

void StatementAccess::commit(const Delta& changes) {
  server().commit(groups_of(changes.removed), groups_of(changes.added));
}

Triple StatementAccess::intern(const librdf_statement& statement) {
  Triple triple = ModelReader::intern(statement);
  const Value& object = terms()[triple[2]];
  if (traits().sql->rewrites_literals && object.is_literal() && !object.is_text()) triple[2] = no_term;
  return triple;
}

bool StatementAccess::has_unlisted_context(TermId name) const {
  return server().has_unlisted_context(stored_terms().at(name));
}

}  // namespace rasqal_ext::storage::sql
