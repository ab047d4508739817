#include "plugin/storage/session.h"

#include <array>
#include <cstdio>
#include <utility>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::storage {

class Session::ContextGraph final : public Graph {
 public:
  ContextGraph(Session& session, TermId context)
      : session_(session), store_(session.store()), context_(context) {}

  bool match(const Triple& pattern, TripleSink sink) override {
    return store_.match(context_, pattern, sink);
  }
  double estimate(const Triple& pattern, unsigned also_bound) override {
    return store_.estimate(context_, pattern, also_bound);
  }
  std::size_t size() override { return store_.size(context_); }

  bool insert(const Triple& triple) override {
    Dictionary& terms = store_.terms();
    Triple stored = triple;
    // A container may change later and dies with its query; the store gets its text.
    if (const Value& object = terms[triple[2]]; object.is_container()) {
      stored[2] = terms.intern(Value::literal(object.lexical(), object.datatype_iri()));
    }
    if (!terms[stored[0]].is_resource() || !terms[stored[1]].is(Kind::Iri)) {
      throw Failure("a store cannot hold a triple that starts " + to_turtle(terms[stored[0]]) + " " +
                    to_turtle(terms[stored[1]]));
    }
    if (context_ != every_context) session_.create(context_);
    return session_.perform({Action::Insert, {stored, context_ == every_context ? no_context : context_}});
  }

  bool erase(const Triple& triple) override {
    session_.require_writable();
    if (!store_.terms()[triple[0]].is_resource() || !store_.terms()[triple[1]].is(Kind::Iri)) return false;
    bool changed = false;
    for (const TermId context :
         context_ == every_context ? store_.contexts_of(triple) : std::vector{context_}) {
      changed |= session_.perform({Action::Erase, {triple, context}});
    }
    return changed;
  }

 private:
  Session& session_;
  Store& store_;
  TermId context_;
};

Session::Session(std::shared_ptr<Store> store, TermId default_context, std::string why_read_only)
    : store_(std::move(store)),
      lease_(store_->terms()),
      default_context_(default_context),
      why_read_only_(std::move(why_read_only)) {}

Session::~Session() {
  if (in_transaction_) {
    store_->roll_back();
    return;
  }
  try {
    undo_to(0);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "rasqal-ext: a failed update could not be undone: %s\n", error.what());
  }
}

std::shared_ptr<Graph> Session::graph(TermId context) {
  std::shared_ptr<Graph>& graph = graphs_[context];
  if (!graph) graph = std::make_shared<ContextGraph>(*this, context);
  return graph;
}

void Session::require_writable() const {
  if (!why_read_only_.empty()) throw NotPermitted(why_read_only_);
}

void Session::create(TermId name) {
  if (name != no_context && store_->records_empty_graphs()) perform({Action::Create, {{}, name}});
}

void Session::drop(TermId emptied) {
  if (emptied != no_context && store_->records_empty_graphs()) perform({Action::Drop, {{}, emptied}});
}

bool Session::perform(const Entry& entry) {
  require_writable();
  current_budget().tick(16);
  if (!std::exchange(has_begun_, true)) in_transaction_ = store_->begin();
  if (journal_.size() == journal_.capacity()) journal_.reserve(2 * journal_.size() + 16);
  if (!apply(entry)) return false;
  journal_.push_back(entry);
  return true;
}

bool Session::apply(const Entry& entry) {
  const auto& [triple, context] = entry.quad;
  if (entry.action == Action::Insert) return store_->insert(context, triple);
  if (entry.action == Action::Erase) return store_->erase(context, triple);
  const bool wanted = entry.action == Action::Create;
  if (store_->has_context(context) == wanted) return false;
  wanted ? store_->create_context(context) : store_->drop_context(context);
  return true;
}

void Session::undo_to(std::size_t mark) {
  // The limit that ended the request must not end its undoing.
  Budget unlimited;
  const CurrentQueryScope scope({&unlimited});
  for (; journal_.size() > mark; journal_.pop_back()) {
    constexpr std::array opposites{Action::Erase, Action::Insert, Action::Drop, Action::Create};
    apply({opposites[static_cast<std::size_t>(journal_.back().action)], journal_.back().quad});
  }
}

void Session::commit() {
  if (in_transaction_) store_->commit();
  journal_.clear();
  has_begun_ = in_transaction_ = false;
}

}  // namespace rasqal_ext::storage
