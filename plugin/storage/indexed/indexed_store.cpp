#include "plugin/storage/indexed/indexed_store.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::storage {
namespace {

constexpr std::size_t fewest_staged_to_index = 1 << 16;
constexpr std::chrono::milliseconds time_between_polls{10};
/// A statement in three orders; a term's place in the table and its buckets.
constexpr std::size_t statement_bytes = 3 * sizeof(Triple);
constexpr std::size_t term_overhead = 32;
constexpr std::size_t least_garbage_to_collect = 64 << 10;
/// Garbage is looked for, and then collected, when it may be one part in so many.
constexpr std::size_t garbage_share = 4;

std::size_t bytes_of(const Value& term) { return term_overhead + term.heap_size(); }

/// Gives the ids of a run in the store's table.
class Renumbering {
 public:
  /// `read` are the stored terms of `terms`.
  Renumbering(const Dictionary& terms, const TermTable::Prefix& read, TermTable& table)
      : terms_(terms),
        table_(table),
        extends_table_(&read.table() == &table),
        shared_end_(extends_table_ ? read.end() : 1) {}

  /// `no_term` for a term that the table lacks, unless it is to be added.
  TermId operator()(TermId id, bool adds) {
    if (id < shared_end_) return id;
    if (id - shared_end_ >= known_.size()) known_.resize(2 * std::size_t{id - shared_end_} + 1);
    TermId& known = known_[id - shared_end_];
    if (known != no_term) return known;
    const Value term = terms_[id].borrowed();
    const std::size_t hash = term_hash(term);
    known = table_.find(term, hash);
    if (known == no_term && adds)
      known = table_.add(extends_table_ ? terms_.hand_over(id) : term.deep_copy(), hash);
    return known;
  }

  std::vector<Triple> operator()(const TripleSet& set, bool adds) {
    std::vector<Triple> triples = set.all();
    for (Triple& triple : triples) {
      for (TermId& term : triple) term = (*this)(term, adds);
    }
    std::erase_if(triples, [](const Triple& triple) { return std::ranges::count(triple, no_term) != 0; });
    return triples;
  }

 private:
  const Dictionary& terms_;
  TermTable& table_;
  /// Then the run keeps the table alive, and the ids below `shared_end_` are the same in both.
  bool extends_table_;
  TermId shared_end_;
  std::vector<TermId> known_;
};

}  // namespace

class IndexedStore::State final : public Snapshot {
 public:
  State(std::shared_ptr<const TermTable> table, QuadSet all, PersistentMap<bool> names)
      : prefix(std::move(table)), quads(std::move(all)), graphs(std::move(names)) {}

  const StoredTerms& terms() const override { return prefix; }
  bool scans_quickly() const override { return true; }
  const Snapshot* for_thread(unsigned /*thread*/) const override { return this; }

  bool match(TermId context, const Triple& pattern, TripleSink sink) const override {
    const TripleSet& graph = quads.graph(context);
    if (graph.is_layered()) {
      // Threads may lose each other's counts, which is cheaper than agreeing on them.
      layered_reads.store(layered_reads.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
      layered_context.store(context, std::memory_order_relaxed);
    }
    return graph.match(pattern, sink);
  }
  const SortedTriples* sorted(TermId context) const override { return quads.graph(context).flat(); }
  double estimate(TermId context, const Triple& pattern, unsigned also_bound) const override {
    return quads.graph(context).estimate(pattern, also_bound);
  }
  std::size_t size(TermId context) const override { return quads.graph(context).size(); }

  std::vector<TermId> contexts() const override {
    std::vector<TermId> names = quads.contexts();
    std::erase(names, no_context);
    graphs.for_each([&](TermId name, bool) {
      if (quads.graph(name).empty()) names.push_back(name);
      return true;
    });
    std::ranges::sort(names);
    return names;
  }
  bool has_context(TermId name) const override {
    return !quads.graph(name).empty() || graphs.find(name) != nullptr;
  }
  std::vector<TermId> contexts_of(const Triple& triple) const override { return quads.contexts_of(triple); }

  const TermTable::Prefix prefix;
  const QuadSet quads;
  /// The graphs that exist even when they are empty.
  const PersistentMap<bool> graphs;
  /// What readers tell the store, so that it can merge the layers that slow them down.
  mutable std::atomic<std::size_t> layered_reads = 0;
  mutable std::atomic<TermId> layered_context = no_context;
};

class IndexedStore::LockedWriter final : public Writer {
 public:
  explicit LockedWriter(IndexedStore& store) : store_(store), lock_(store.writing_, std::try_to_lock) {
    while (!lock_.owns_lock() && !lock_.try_lock_until(std::chrono::system_clock::now() + time_between_polls))
      current_budget().poll();
    store_.index_staged();
  }

  void commit(const Changes& changes, const Dictionary& terms, const Snapshot& read) override {
    store_.commit(changes, terms, static_cast<const State&>(read));
  }

 private:
  IndexedStore& store_;
  std::unique_lock<std::recursive_timed_mutex> lock_;
};

IndexedStore::IndexedStore() : table_(std::make_shared<TermTable>()), records_empty_graphs_(false) {
  publish({}, {});
}

IndexedStore::IndexedStore(Dictionary terms, Quads quads, QuadSet::Union with_union, bool holds_contexts)
    : table_(std::move(terms).release()), records_empty_graphs_(true), holds_contexts_(holds_contexts) {
  PersistentMap<bool> graphs;
  for (const auto& [name, triples] : quads) {
    if (name != no_context) graphs.set(name, true);
  }
  publish(QuadSet(std::move(quads), with_union), std::move(graphs));
}

IndexedStore::~IndexedStore() = default;

std::shared_ptr<const IndexedStore::State> IndexedStore::current() const {
  const std::lock_guard guard(publishing_);
  return current_;
}

void IndexedStore::publish(QuadSet quads, PersistentMap<bool> graphs) {
  auto state = std::make_shared<const State>(table_, std::move(quads), std::move(graphs));
  const std::lock_guard guard(publishing_);
  current_.swap(state);
}

std::shared_ptr<const Snapshot> IndexedStore::snapshot() {
  if (staged_count_ != 0) {
    const std::lock_guard guard(writing_);
    index_staged();
  }
  flatten_for_readers();
  return current();
}

bool IndexedStore::has_union_graph() const { return current()->quads.with_union() == QuadSet::Union::Kept; }

std::unique_ptr<Writer> IndexedStore::begin() { return std::make_unique<LockedWriter>(*this); }

void IndexedStore::flatten_for_readers() {
  const std::shared_ptr<const State> state = current();
  const std::size_t reads = state->layered_reads.load(std::memory_order_relaxed);
  const TermId context = state->layered_context.load(std::memory_order_relaxed);
  if (reads == 0 || !state->quads.graph(context).repays_flattening(reads)) return;
  const std::unique_lock lock(writing_, std::try_to_lock);
  if (!lock.owns_lock() || state != current()) return;
  // The memory is the store's, and not that of the query which happens to come next.
  const CurrentQueryScope uncharged({});
  try {
    QuadSet quads = state->quads;
    quads.flatten(context);
    publish(std::move(quads), state->graphs);
  } catch (const std::bad_alloc&) {
    state->layered_reads = 0;  // the layers still give right answers
  }
}

void IndexedStore::stage(absl::FunctionRef<Quad(TermTable&)> number) {
  const std::lock_guard guard(writing_);
  // Repeats take room until they are indexed.
  if (staged_count_ >= fewest_staged_to_index && staged_count_ >= current()->quads.size()) index_staged();
  const Quad quad = number(*table_);
  staged_[quad.context].push_back(quad.triple);
  ++staged_count_;
}

void IndexedStore::index_staged() {
  if (staged_count_ == 0) return;
  const std::shared_ptr<const State> state = current();
  QuadSet quads = state->quads;
  for (const auto& [context, triples] : staged_) quads.insert(context, triples);
  publish(std::move(quads), state->graphs);
  staged_.clear();
  staged_count_ = 0;
}

bool IndexedStore::erase(const Value& context, const std::array<Value, 3>& triple) {
  const LockedWriter writer(*this);
  const std::shared_ptr<const State> state = current();
  Dictionary terms(state->prefix);
  const Quad quad{{terms.intern(triple[0]), terms.intern(triple[1]), terms.intern(triple[2])},
                  terms.intern(context)};
  if (!state->quads.graph(quad.context).contains(quad.triple)) return false;
  Changes changes;
  changes.erased.insert(quad.context, {quad.triple});
  commit(changes, terms, *state);
  return true;
}

/// The changes apply to the latest state, which is newer than `read` if a script took its writer late.
void IndexedStore::commit(const Changes& changes, const Dictionary& terms, const State& read) {
  index_staged();
  const std::shared_ptr<const State> state = current();
  Renumbering renumber(terms, read.prefix, *table_);
  QuadSet quads = state->quads;
  const auto erase_from = [&](TermId context, const TripleSet& set) {
    std::vector<Triple> triples = renumber(set, false);
    for (const Triple& triple : triples) {
      erased_bytes_ += statement_bytes + bytes_of((*table_)[triple[0]]) + bytes_of((*table_)[triple[1]]) +
                       bytes_of((*table_)[triple[2]]);
    }
    quads.erase(context, std::move(triples));
  };
  if (!changes.erased_everywhere.empty()) erase_from(every_context, changes.erased_everywhere);
  for (const TermId context : changes.erased.contexts()) {
    const TermId name = renumber(context, false);
    if (name != no_term || context == no_context) erase_from(name, changes.erased.graph(context));
  }
  for (const TermId context : changes.inserted.contexts())
    quads.insert(renumber(context, true), renumber(changes.inserted.graph(context), true));
  PersistentMap<bool> graphs = state->graphs;
  changes.graphs.for_each([&](TermId name, bool exists) {
    exists ? graphs.set(renumber(name, true), true) : graphs.erase(renumber(name, false));
    return true;
  });
  publish(std::move(quads), std::move(graphs));
  try {
    collect_garbage();
  } catch (const std::bad_alloc&) {
    erased_bytes_ = 0;  // the commit stands, and a later one collects
  }
}

/// Moves the terms that are still in use to a new table. Older snapshots keep the old one.
void IndexedStore::collect_garbage() {
  if (erased_bytes_ < least_garbage_to_collect) return;
  for (; terms_weighed_ < table_->end(); ++terms_weighed_) term_bytes_ += bytes_of((*table_)[terms_weighed_]);
  const std::shared_ptr<const State> state = current();
  if (erased_bytes_ * garbage_share < term_bytes_ + state->quads.size() * statement_bytes) return;
  erased_bytes_ = 0;

  std::vector<bool> is_live(table_->end());
  const std::vector<TermId> contexts = state->quads.contexts();
  for (const TermId name : state->contexts()) is_live[name] = true;
  for (const TermId context : contexts) {
    state->quads.graph(context).match({}, one_by_one([&](const Triple& triple) {
                                        for (const TermId term : triple) is_live[term] = true;
                                        return true;
                                      }));
  }
  std::size_t garbage = 0;
  for (TermId id = 1; id < table_->end(); ++id) garbage += is_live[id] ? 0 : bytes_of((*table_)[id]);
  if (garbage * garbage_share < term_bytes_) return;

  auto table = std::make_shared<TermTable>();
  const Dictionary old_terms(state->prefix);
  Renumbering renumber(old_terms, state->prefix, *table);
  for (TermId id = 1; id < table_->end(); ++id) {
    if (is_live[id]) renumber(id, true);
  }
  QuadSet quads({}, state->quads.with_union());
  for (const TermId context : contexts)
    quads.insert(renumber(context, true), renumber(state->quads.graph(context), true));
  PersistentMap<bool> graphs;
  state->graphs.for_each([&](TermId name, bool) {
    graphs.set(renumber(name, true), true);
    return true;
  });
  auto compacted = std::make_shared<const State>(table, std::move(quads), std::move(graphs));
  table_ = std::move(table);
  term_bytes_ -= garbage;
  terms_weighed_ = table_->end();
  const std::lock_guard guard(publishing_);
  current_.swap(compacted);
}

}  // namespace rasqal_ext::storage
