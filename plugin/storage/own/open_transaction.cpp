#include "plugin/storage/own/open_transaction.h"

#include <utility>

namespace rasqal_ext::storage {

/// The changes and the terms so far.
class OpenTransaction::State final : public Transaction, private StoredTerms {
 public:
  explicit State(std::shared_ptr<OpenTransaction> whole)
      : Transaction(*whole->base_, whole->terms_, nullptr, false),
        whole_(std::move(whole)),
        end_(whole_->terms_.end()) {
    roll_back_to(whole_->transaction().savepoint());
  }

  const StoredTerms& terms() const override { return *this; }

 private:
  TermId end() const override { return end_; }
  TermId find(const Value& term, std::size_t hash) const override {
    const TermId id = whole_->terms_.find(term, hash);
    return id < end_ ? id : no_term;
  }
  Value at(TermId id) const override { return id < end_ ? whole_->terms_[id].borrowed() : Value(); }

  std::shared_ptr<OpenTransaction> whole_;
  TermId end_;
};

class OpenTransaction::JoinedWriter final : public Writer {
 public:
  explicit JoinedWriter(OpenTransaction& whole) : whole_(whole) {}

  void commit(const Changes& changes, const Dictionary& terms, const Snapshot& read) override {
    const auto own = [&](TermId id) {
      return id < read.terms().end() ? id : whole_.terms_.intern(terms[id].deep_copy());
    };
    const auto all_own = [&](const TripleSet& set) {
      std::vector<Triple> triples = set.all();
      for (Triple& triple : triples) triple = {own(triple[0]), own(triple[1]), own(triple[2])};
      return triples;
    };
    Transaction& transaction = whole_.transaction();
    const Transaction::Savepoint before = transaction.savepoint();
    try {
      transaction.erase(every_context, all_own(changes.erased_everywhere));
      for (const TermId name : changes.erased.contexts())
        transaction.erase(own(name), all_own(changes.erased.graph(name)));
      for (const TermId name : changes.inserted.contexts())
        transaction.insert(own(name), all_own(changes.inserted.graph(name)));
    } catch (...) {
      transaction.roll_back_to(before);
      throw;
    }
  }

 private:
  OpenTransaction& whole_;
};

OpenTransaction::OpenTransaction(const std::shared_ptr<Store>& store)
    : OpenTransaction(store->begin(), store) {}

OpenTransaction::OpenTransaction(std::unique_ptr<Writer> writer, std::shared_ptr<Store> store)
    : store_(std::move(store)), base_(store_->snapshot()), terms_(base_->terms()) {
  transaction_.emplace(*base_, terms_, std::move(writer), false);
}

Transaction& OpenTransaction::transaction() {
  if (!transaction_) throw StoreFailure("the transaction in which this request began has ended");
  for (; !staged_.empty(); staged_.erase(staged_.begin()))
    transaction_->insert(staged_.begin()->first, staged_.begin()->second);
  return *transaction_;
}

std::shared_ptr<const Snapshot> OpenTransaction::snapshot() {
  return std::make_shared<State>(shared_from_this());
}

std::unique_ptr<Writer> OpenTransaction::begin() { return std::make_unique<JoinedWriter>(*this); }

bool OpenTransaction::remove(TermId context, const Triple& pattern) {
  std::vector<Triple> triples;
  transaction().match(context, pattern, appending_to(triples));
  const bool has_match = !triples.empty();
  transaction().erase(context, std::move(triples));
  return has_match;
}

void OpenTransaction::commit() {
  try {
    transaction().commit();
  } catch (...) {
    roll_back();
    throw;
  }
  transaction_.reset();
}

void OpenTransaction::roll_back() { transaction_.reset(); }

}  // namespace rasqal_ext::storage
