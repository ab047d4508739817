#include "plugin/storage/sql/delta.h"

#include <algorithm>
#include <tuple>

#include "datatypes/limits/current_query.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/model/model_snapshot.h"

namespace rasqal_ext::storage::sql {
namespace {

void sort(std::vector<Quad>& quads) {
  const auto order = [](const Quad& quad) { return std::tie(quad.context, quad.triple); };
  if (!std::ranges::is_sorted(quads, {}, order)) std::ranges::sort(quads, {}, order);
}

/// Keeps the statements that the snapshot has, or else those that it lacks.
void keep_if_present(std::vector<Quad>& quads, const Snapshot& snapshot, bool is_present) {
  sort(quads);
  std::size_t kept = 0;
  std::vector<Triple> stored;
  for_each_group(quads, [&](std::span<const Quad> group) {
    const auto [subject, predicate, object] = group[0].triple;
    stored.clear();
    snapshot.match(group[0].context, {subject, predicate, group.size() == 1 ? object : no_term},
                   appending_to(stored));
    std::ranges::sort(stored);
    for (const Quad& quad : group) {
      if (std::ranges::binary_search(stored, quad.triple) == is_present) quads[kept++] = quad;
    }
  });
  quads.resize(kept);
}

}  // namespace

void for_each_group(std::span<const Quad> quads, absl::FunctionRef<void(std::span<const Quad>)> visit) {
  const auto start_of = [](const Quad& quad) { return Triple{quad.context, quad.triple[0], quad.triple[1]}; };
  while (!quads.empty()) {
    std::size_t size = 1;
    while (size < quads.size() && start_of(quads[size]) == start_of(quads[0])) ++size;
    current_budget().tick(16);
    visit(quads.first(size));
    quads = quads.subspan(size);
  }
}

Delta delta_of(const Changes& changes, ModelReader& model) {
  const ModelSnapshot now(model);
  Delta delta;
  for (const TermId context : changes.erased.contexts()) {
    for_each(changes.erased.graph(context), [&](const Triple& triple) {
      if (changes.removes(context, triple) && !changes.erased_everywhere.contains(triple))
        delta.removed.push_back({triple, context});
    });
  }
  keep_if_present(delta.removed, now, true);
  for_each(changes.erased_everywhere, [&](const Triple& triple) {
    for (const TermId context : now.contexts_of(triple)) {
      if (changes.removes(context, triple)) delta.removed.push_back({triple, context});
    }
  });
  sort(delta.removed);
  delta.added.reserve(changes.inserted.size());
  for (const TermId context : changes.inserted.contexts()) {
    for_each(changes.inserted.graph(context),
             [&](const Triple& triple) { delta.added.push_back({triple, context}); });
  }
  keep_if_present(delta.added, now, false);
  return delta;
}

void announce(const Delta& delta, const ModelReader& model) {
  librdf_storage* storage = model.storage();
  if (!ChangeWatch::has_any(storage)) return;
  raptor_world* raptor = librdf_world_get_raptor(librdf_storage_get_world(storage));
  const auto node = [&](TermId term) { return redland::to_node(raptor, model.stored_terms().at(term)); };
  for (const std::vector<Quad>* quads : {&delta.removed, &delta.added}) {
    for (const auto& [triple, context] : *quads) {
      current_budget().tick(256);
      const redland::Node subject = node(triple[0]), predicate = node(triple[1]), object = node(triple[2]);
      ChangeWatch::announce(storage,
                            {.subject = subject.get(), .predicate = predicate.get(), .object = object.get()});
    }
  }
}

}  // namespace rasqal_ext::storage::sql
