#include "plugin/storage/transaction.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "datatypes/sorting.h"

namespace rasqal_ext::storage {

Transaction::Transaction(const Snapshot& base, Dictionary& terms, std::unique_ptr<Writer> writer,
                         bool records_empty_graphs)
    : base_(base), terms_(terms), writer_(std::move(writer)), records_empty_graphs_(records_empty_graphs) {}

/// Whether a triple that the base has there is gone, or else is among the inserted ones.
bool Transaction::hides(const Changes& changes, TermId context, const Triple& triple) const {
  if (changes.inserted.graph(context).contains(triple) || changes.erased_everywhere.contains(triple))
    return true;
  if (!changes.erased.graph(context).contains(triple)) return false;
  return context != every_context || std::ranges::all_of(base_.contexts_of(triple), [&](TermId holder) {
           return changes.erased.graph(holder).contains(triple);
         });
}

bool Transaction::match(TermId context, const Triple& pattern, TripleSink sink) const {
  // The sink may make more changes.
  const std::shared_ptr<const Changes> changes = changes_;
  const TripleSet& inserted = changes->inserted.graph(context);
  if (!inserted.has_match(pattern) && !changes->erased.graph(context).has_match(pattern) &&
      !changes->erased_everywhere.has_match(pattern)) {
    return base_.match(context, pattern, sink);
  }
  Budget& budget = current_budget();
  return base_.match(context, pattern, one_by_one([&](const Triple& triple) {
                       budget.tick();
                       return hides(*changes, context, triple) || sink({&triple, 1});
                     })) &&
         inserted.match(pattern, sink);
}

double Transaction::estimate(TermId context, const Triple& pattern, unsigned also_bound) const {
  return base_.estimate(context, pattern, also_bound) +
         changes_->inserted.graph(context).estimate(pattern, also_bound);
}

std::vector<TermId> Transaction::contexts() const {
  std::vector<TermId> names = base_.contexts();
  std::ranges::copy(changes_->inserted.contexts(), std::back_inserter(names));
  changes_->graphs.for_each([&](TermId name, bool) {
    names.push_back(name);
    return true;
  });
  sort_without_repeats(names);
  std::erase_if(names, [&](TermId name) { return name == no_context || !has_context(name); });
  return names;
}

bool Transaction::has_context(TermId name) const {
  if (const bool* exists = changes_->graphs.find(name)) return *exists;
  if (!changes_->inserted.graph(name).empty()) return true;
  const bool may_be_emptied = !changes_->erased_everywhere.empty() || !changes_->erased.graph(name).empty();
  return base_.has_context(name) && (records_empty_graphs_ || !may_be_emptied || has_match(name, {}));
}

std::vector<TermId> Transaction::contexts_of(const Triple& triple) const {
  std::vector<TermId> holders = base_.contexts_of(triple);
  std::erase_if(holders, [&](TermId holder) { return changes_->removes(holder, triple); });
  std::ranges::copy(changes_->inserted.contexts_of(triple), std::back_inserter(holders));
  sort_without_repeats(holders);
  return holders;
}

/// Edits a copy, so that savepoints, open scans and an edit that throws leave each other alone.
template <class Edit>
void Transaction::change(Edit edit) {
  check_invariant(is_open(), "nothing is changed after the commit");
  auto edited = std::make_shared<Changes>(*changes_);
  edit(*edited);
  changes_ = std::move(edited);
}

void Transaction::insert(TermId context, std::vector<Triple> triples) {
  if (triples.empty()) return;
  change([&](Changes& changes) {
    if (context != no_context) writer_->require_context(terms_[context]);
    Budget& budget = current_budget();
    for (const Triple& triple : triples) {
      budget.tick(4);
      for (const TermId term : triple) writer_->require_storable(terms_[term]);
    }
    changes.inserted.insert(context, std::move(triples));
  });
  set_existence(context, true);
}

void Transaction::erase(TermId context, std::vector<Triple> triples) {
  if (triples.empty()) return;
  change([&](Changes& changes) {
    current_budget().tick(std::ssize(triples));
    if (!changes.inserted.empty()) changes.inserted.erase(context, triples);
    context == every_context ? changes.erased_everywhere.insert(std::move(triples))
                             : changes.erased.insert(context, std::move(triples));
  });
}

void Transaction::set_existence(TermId name, bool exists) {
  if (!records_empty_graphs_ || name == no_context) return;
  change([&](Changes& changes) { changes.graphs.set(name, exists); });
}

QuadSink* Transaction::bulk_loader() {
  QuadSink* loader = writer_->bulk_loader();
  has_fed_writer_ |= loader != nullptr;
  return loader;
}

void Transaction::begin_with(const std::string& update) {
  writer_->begin_with(update);
  has_fed_writer_ = true;
}

void Transaction::roll_back_to(Savepoint savepoint) {
  changes_ = savepoint ? std::move(savepoint) : std::make_shared<const Changes>();
}

void Transaction::commit() {
  const std::unique_ptr<Writer> writer = std::move(writer_);
  if (writer && (has_fed_writer_ || !changes_->empty())) writer->commit(*changes_, terms_, base_);
}

}  // namespace rasqal_ext::storage
