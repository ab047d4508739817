#include "plugin/storage/mapped/mapped_snapshot.h"

#include <utility>

namespace rasqal_ext::storage::mapped {

MappedSnapshot::MappedSnapshot(std::unique_ptr<Reading> reading)
    : source_{std::move(reading)},
      commit_(transaction().id()),
      terms_(source_),
      unnamed_(source_, no_context),
      only_named_(source_, only_named),
      holders_(source_, {Table::Holders}) {}

MappedGraph& MappedSnapshot::graph(TermId name) const {
  if (name == no_context) return unnamed_;
  return name == only_named ? only_named_ : named_.try_emplace(name, source_, name).first->second;
}

bool MappedSnapshot::match(TermId context, const Triple& pattern, TripleSink sink) const {
  if (!is_stored(pattern)) return true;
  if (context != every_context) return graph(context).match(pattern, sink);
  return (unnamed_.size() == 0 || unnamed_.match(pattern, sink)) &&
         (only_named_.size() == 0 || only_named_.match(pattern, sink));
}

double MappedSnapshot::estimate(TermId context, const Triple& pattern, unsigned also_bound) const {
  if (!is_stored(pattern)) return 0;
  return graph(context).estimate(pattern, also_bound) +
         (context == every_context ? unnamed_.estimate(pattern, also_bound) : 0);
}

std::size_t MappedSnapshot::size(TermId context) const {
  return graph(context).size() + (context == every_context ? unnamed_.size() : 0);
}

std::vector<TermId> MappedSnapshot::contexts() const {
  if (names_) return *names_;
  std::vector<TermId> names;
  for (TermId name = no_context; (name = next_graph(transaction(), name + 1)) != only_named;)
    names.push_back(name);
  return names_.emplace(std::move(names));
}

std::vector<TermId> MappedSnapshot::contexts_of(const Triple& triple) const {
  std::vector<TermId> found;
  if (!is_stored(triple)) return found;
  if (has_match(no_context, triple)) found.push_back(no_context);
  holders_.for_each_run({triple[0], triple[2]}, [&](TermId, TreeReader::Pairs pairs) {
    for (const auto& [object, name] : pairs) {
      if (has_match(name, triple)) found.push_back(name);
    }
    return true;
  });
  return found;
}

}  // namespace rasqal_ext::storage::mapped
