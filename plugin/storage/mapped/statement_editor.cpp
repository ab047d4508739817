#include "plugin/storage/mapped/statement_editor.h"

#include <utility>

#include "datatypes/sorting.h"
#include "plugin/storage/mapped/tally.h"

namespace rasqal_ext::storage::mapped {
namespace {

void append(std::vector<Triple>& all, std::span<const Triple> more) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace

std::vector<Triple> StatementEditor::filtered(std::vector<Triple> triples, Tree tree, bool present) {
  TreeCursor cursor(transaction_, tree);
  Triple next{};
  std::erase_if(triples, [&](const Triple& triple) {
    if (next < triple) next = cursor.first_from(triple);
    return (next == triple) != present;
  });
  return triples;
}

std::vector<Triple> StatementEditor::effective(std::vector<Triple> triples, Tree tree, bool inserts) {
  return filtered(SortedTriples::sorted_without_repeats(std::move(triples)), tree, !inserts);
}

/// The triples are `effective`.
void StatementEditor::change_graph(TermId graph, std::vector<Triple> triples, bool inserts) {
  if (triples.empty()) return;
  Tally tally;
  const auto apply = [&](Table table) {
    const auto count = [&](const Triple& start, auto block, int sign) {
      tally.count(table, start, block, sign);
    };
    BlockEditor<TripleBlock>(transaction_, {table, graph}, count).apply(triples, inserts);
  };
  // Each order is the one before it, sorted by one more position.
  const auto bring_to_front = [&](std::ptrdiff_t position) {
    for (Triple& triple : triples)
      std::rotate(triple.begin(), triple.begin() + position, triple.begin() + position + 1);
    triples = SortedTriples::stably_sorted_by_first(triples);
  };
  apply(Table::BySubject);
  bring_to_front(1);
  apply(Table::ByPredicate);
  bring_to_front(2);
  apply(Table::ByObject);
  tally.write(transaction_, graph);
}

void StatementEditor::change_holders(std::vector<Triple> entries, bool inserts) {
  BlockEditor<TripleBlock>(transaction_, {Table::Holders})
      .apply(effective(std::move(entries), {Table::Holders}, inserts), inserts);
}

/// An entry stays while the graph joins its subject and object by another predicate.
std::vector<Triple> StatementEditor::obsolete_holders(TermId graph, std::span<const Triple> erased) {
  std::vector<Triple> obsolete;
  TreeCursor by_subject(transaction_, {Table::BySubject, graph}),
      by_object(transaction_, {Table::ByObject, graph});
  // The two leapfrog, since either term may have very many predicates.
  const auto joins = [&](TermId subject, TermId object) {
    for (TermId predicate = no_term;;) {
      const Triple outgoing = by_subject.first_from({subject, predicate});
      if (outgoing[0] != subject) return false;
      const Triple incoming = by_object.first_from({object, outgoing[1], subject});
      if (incoming[0] != object) return false;
      if (incoming == Triple{object, outgoing[1], subject}) return true;
      predicate = std::max(incoming[1], outgoing[1] + 1);
    }
  };
  for (const Triple& triple : erased) {
    if (!joins(triple[0], triple[2])) obsolete.push_back({triple[0], triple[2], graph});
  }
  return obsolete;
}

void StatementEditor::erase(Quads quads) {
  std::vector<Triple> all, holders;
  for (auto& [graph, asked] : quads) {
    const std::vector<Triple> triples = effective(std::move(asked), {Table::BySubject, graph}, false);
    change_graph(graph, triples, false);
    append(all, triples);
    if (graph == no_context || triples.empty()) continue;
    append(holders, obsolete_holders(graph, triples));
    erased_terms_.push_back(graph);
  }
  change_holders(std::move(holders), false);

  std::vector<Triple> still_named, gone;
  TreeCursor holder(transaction_, {Table::Holders});
  for (const Triple& triple :
       filtered(SortedTriples::sorted_without_repeats(all), {Table::BySubject}, false)) {
    const auto is_candidate = [&](const Triple& entry) {
      return entry[0] == triple[0] && entry[1] == triple[2];
    };
    Triple entry = holder.first_from({triple[0], triple[2]});
    while (is_candidate(entry) && !TreeCursor(transaction_, {Table::BySubject, entry[2]}).contains(triple))
      entry = holder.after(entry);
    (is_candidate(entry) ? still_named : gone).push_back(triple);
  }
  const Tree others{Table::BySubject, only_named};
  change_graph(only_named, filtered(std::move(gone), others, true), false);
  change_graph(only_named, filtered(std::move(still_named), others, false), true);
  for (const Triple& triple : all) erased_terms_.insert(erased_terms_.end(), triple.begin(), triple.end());
}

void StatementEditor::insert(Quads quads) {
  const Tree others{Table::BySubject, only_named};
  const bool has_others = read_statistics(transaction_, only_named, no_term).triples != 0;
  std::vector<Triple> named, holders;
  for (auto& [graph, asked] : quads) {
    std::vector<Triple> triples = effective(std::move(asked), {Table::BySubject, graph}, true);
    if (graph != no_context) {
      append(named, triples);
      for (const Triple& triple : triples) holders.push_back({triple[0], triple[2], graph});
    } else if (has_others) {
      change_graph(only_named, filtered(triples, others, true), false);
    }
    change_graph(graph, std::move(triples), true);
  }
  change_holders(std::move(holders), true);
  change_graph(only_named, filtered(effective(std::move(named), others, true), {Table::BySubject}, false),
               true);
}

std::vector<TermId> StatementEditor::unused_terms() {
  std::vector<TermId> terms = std::move(erased_terms_);
  sort_without_repeats(terms);
  for (const TermId graph : {no_context, only_named}) {
    for (const Table table : {Table::BySubject, Table::ByObject, Table::ByPredicate}) {
      TreeCursor cursor(transaction_, {table, graph});
      std::erase_if(terms, [&](TermId term) { return cursor.first_from({term})[0] == term; });
    }
  }
  TermId name = no_context;
  std::erase_if(terms, [&](TermId term) {
    if (name < term) name = next_graph(transaction_, term);
    return name == term;
  });
  return terms;
}

}  // namespace rasqal_ext::storage::mapped
