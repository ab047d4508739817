#include "datatypes/graph/dictionary.h"

#include <utility>

#include "datatypes/failure.h"

namespace rasqal_ext {
namespace {

class NoTerms final : public StoredTerms {
 public:
  TermId end() const override { return 1; }
  TermId find(const Value& /*term*/, std::size_t /*hash*/) const override { return no_term; }
  Value at(TermId /*id*/) const override { return {}; }
};

/// Never destroyed: a host may run a query while the process exits.
const StoredTerms& no_terms() {
  static const auto* const none = new NoTerms;
  return *none;
}

}  // namespace

Dictionary::Dictionary() : Dictionary(no_terms()) {}

Dictionary::Dictionary(const StoredTerms& stored)
    : stored_(stored), first_own_(stored.end()), own_(std::make_unique<TermTable>(first_own_)) {}

TermId Dictionary::intern(Kind kind, std::string_view text) {
  const std::size_t hash = text_hash(kind, text);
  const TermId own = own_->find(kind, text, hash);
  return own != no_term ? own : find_stored_or_add(Value::of_text(kind, text), hash);
}

TermId Dictionary::intern_by_hash(const Value& term) {
  if (!term.is_bound()) return no_term;
  const std::size_t hash = term_hash(term);
  const TermId own = own_->find(term, hash);
  return own != no_term ? own : find_stored_or_add(term, hash);
}

TermId Dictionary::find_stored_or_add(Value term, std::size_t hash) {
  const TermId stored = term.is_container() ? no_term : stored_.find(term, hash);
  return stored != no_term ? stored : own_->add(std::move(term), hash);
}

std::shared_ptr<TermTable> Dictionary::release() && {
  check_invariant(first_own_ == 1, "only a dictionary without stored terms is released");
  return std::move(own_);
}

}  // namespace rasqal_ext
