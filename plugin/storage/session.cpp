#include "plugin/storage/session.h"

#include <utility>

namespace rasqal_ext::storage {

class Session::ContextGraph final : public Graph {
 public:
  ContextGraph(Session& session, TermId context)
      : session_(session), context_(context), sorted_(session.snapshot_->sorted(context)) {}

  TermId context() const { return context_; }

  bool match(const Triple& pattern, TripleSink sink) override {
    return sorted_ != nullptr && !session_.transaction_ ? sorted_->match(pattern, sink)
                                                        : session_.state().match(context_, pattern, sink);
  }
  double estimate(const Triple& pattern, unsigned also_bound) override {
    return session_.state().estimate(context_, pattern, also_bound);
  }
  std::size_t size() override { return session_.state().size(context_); }

  bool insert(const Triple& triple) override {
    Transaction& transaction = session_.transaction();
    const Triple stored = as_stored(triple);
    const bool is_new = !transaction.has_match(target(), stored);
    if (is_new) transaction.insert(target(), {stored});
    return is_new;
  }

  void insert_all(std::vector<Triple> triples) override {
    Transaction& transaction = session_.transaction();
    for (Triple& triple : triples) triple = as_stored(triple);
    transaction.insert(target(), std::move(triples));
  }

  void erase_all(std::vector<Triple> triples) override {
    std::erase_if(triples, [&](const Triple& triple) {
      return !is_rdf(triple) || session_.terms_[triple[2]].is_container();
    });
    session_.transaction().erase(context_, std::move(triples));
  }

 private:
  TermId target() const { return context_ == every_context ? no_context : context_; }
  bool is_rdf(const Triple& triple) const {
    return session_.terms_[triple[0]].is_resource() && session_.terms_[triple[1]].is(Kind::Iri);
  }

  Triple as_stored(Triple triple) const {
    Dictionary& terms = session_.terms_;
    if (!is_rdf(triple)) {
      throw Failure("a store cannot hold a triple that starts " + to_turtle(terms[triple[0]]) + " " +
                    to_turtle(terms[triple[1]]));
    }
    // A container may change later and dies with its query; the store gets its text.
    if (const Value object = terms[triple[2]]; object.is_container())
      triple[2] = terms.intern(Value::literal(object.lexical(), object.datatype_iri()));
    return triple;
  }

  Session& session_;
  TermId context_;
  const SortedTriples* sorted_;
};

Session::Session(const std::shared_ptr<Store>& store, const Options& options)
    : Session(options.will_write && options.rights.has(Right::Update) ? store->begin() : nullptr, store,
              options) {}

Session::Session(std::unique_ptr<Writer> writer, std::shared_ptr<Store> store, const Options& options)
    : options_(options),
      store_(std::move(store)),
      snapshot_(store_->snapshot()),
      terms_(snapshot_->terms()),
      state_(snapshot_.get()) {
  if (writer) state_ = &transaction_.emplace(*snapshot_, terms_, std::move(writer), records_empty_graphs());
}

Session::Session(const Session& main, const Snapshot& state, const StoredTerms& terms)
    : options_(main.options_),
      store_(main.store_),
      snapshot_(main.snapshot_, &state),
      terms_(terms),
      state_(&state) {}

Session::~Session() = default;

std::shared_ptr<Graph> Session::graph(TermId context) {
  std::shared_ptr<Graph>& graph = graphs_[context];
  if (!graph) graph = std::make_shared<ContextGraph>(*this, context);
  return graph;
}

std::optional<TermId> Session::context_of(const Graph& graph) {
  const auto* stored = dynamic_cast<const ContextGraph*>(&graph);
  return stored != nullptr ? std::optional(stored->context()) : std::nullopt;
}

bool Session::has_delegate(const Graph& graph) const {
  return snapshot_->delegate() != nullptr && context_of(graph) && !has_changes();
}

std::unique_ptr<Solutions> Session::solve(const Graph& graph, const BasicGraphPattern& pattern) const {
  if (!has_delegate(graph)) return nullptr;
  return snapshot_->delegate()->solve(static_cast<const ContextGraph&>(graph).context(), pattern);
}

Transaction& Session::transaction() {
  options_.rights.require(Right::Update);
  if (!transaction_)
    state_ = &transaction_.emplace(*snapshot_, terms_, store_->begin(), records_empty_graphs());
  return *transaction_;
}

void Session::roll_back_to(Transaction::Savepoint savepoint) {
  if (transaction_) transaction_->roll_back_to(std::move(savepoint));
}

void Session::commit() {
  if (transaction_) transaction_->commit();
}

}  // namespace rasqal_ext::storage
