#include "plugin/storage/sql/delta.h"

#include <absl/container/flat_hash_set.h>

#include <array>
#include <map>

#include "datatypes/limits/current_query.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/model/model_snapshot.h"
#include "plugin/storage/model/model_writer.h"

namespace rasqal_ext::storage::sql {
namespace {

/// Objects by context, subject and predicate.
using Groups = std::map<std::array<TermId, 3>, std::vector<TermId>>;

/// Keeps the statements that the snapshot has, or else those that it lacks.
void keep_if_present(Groups& groups, const Snapshot& snapshot, bool is_present) {
  for (auto& [start, objects] : groups) {
    absl::flat_hash_set<TermId> stored;
    snapshot.match(start[0], {start[1], start[2], objects.size() == 1 ? objects[0] : no_term},
                   one_by_one([&](const Triple& triple) {
                     stored.insert(triple[2]);
                     return true;
                   }));
    std::erase_if(objects, [&](TermId object) { return stored.contains(object) != is_present; });
  }
}

std::vector<StatementGroup> in_values(const Groups& groups, const StoredTerms& terms) {
  std::vector<StatementGroup> all;
  for (const auto& [start, objects] : groups) {
    if (objects.empty()) continue;
    StatementGroup& group =
        all.emplace_back(StatementGroup{terms.at(start[1]), terms.at(start[2]), terms.at(start[0])});
    for (const TermId object : objects) group.objects.push_back(terms.at(object));
  }
  return all;
}

}  // namespace

Delta delta_of(const Changes& changes, ModelReader& model) {
  const ModelSnapshot now(model);
  Groups removed, added;
  const auto note = [](Groups& groups, TermId context, const Triple& triple) {
    groups[{context, triple[0], triple[1]}].push_back(triple[2]);
  };
  for (const TermId context : changes.erased.contexts()) {
    for_each(changes.erased.graph(context), [&](const Triple& triple) {
      if (changes.removes(context, triple) && !changes.erased_everywhere.contains(triple))
        note(removed, context, triple);
    });
  }
  keep_if_present(removed, now, true);
  for_each(changes.erased_everywhere, [&](const Triple& triple) {
    for (const TermId context : now.contexts_of(triple)) {
      if (changes.removes(context, triple)) note(removed, context, triple);
    }
  });
  for (const TermId context : changes.inserted.contexts())
    for_each(changes.inserted.graph(context), [&](const Triple& triple) { note(added, context, triple); });
  keep_if_present(added, now, false);
  return {in_values(removed, now.terms()), in_values(added, now.terms())};
}

void announce(const Delta& delta, librdf_storage* storage) {
  if (!ChangeWatch::has_any(storage)) return;
  raptor_world* raptor = librdf_world_get_raptor(librdf_storage_get_world(storage));
  for (const std::vector<StatementGroup>* groups : {&delta.removed, &delta.added}) {
    for (const StatementGroup& group : *groups) {
      const redland::Node subject = redland::to_node(raptor, group.subject);
      const redland::Node predicate = redland::to_node(raptor, group.predicate);
      for (const Value& value : group.objects) {
        current_budget().tick(256);
        const redland::Node object = redland::to_node(raptor, value);
        ChangeWatch::announce(
            storage, {.subject = subject.get(), .predicate = predicate.get(), .object = object.get()});
      }
    }
  }
}

}  // namespace rasqal_ext::storage::sql
