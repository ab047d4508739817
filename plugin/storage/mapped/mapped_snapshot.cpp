#include "plugin/storage/mapped/mapped_snapshot.h"

#include <utility>

namespace rasqal_ext::storage::mapped {

MappedSnapshot::MappedSnapshot(std::unique_ptr<Reading> reading)
    : source_{std::move(reading)},
      commit_(transaction().id()),
      terms_(source_),
      unnamed_(source_, no_context, terms_.end()),
      only_named_(source_, only_named, terms_.end()),
      holders_(source_, {Table::Holders}) {}

MappedGraph& MappedSnapshot::graph(TermId name) const {
  if (name == no_context) return unnamed_;
  return name == only_named ? only_named_
                            : named_.try_emplace(name, source_, name, terms_.end()).first->second;
}

bool MappedSnapshot::match(TermId context, const Triple& pattern, TripleSink sink) const {
  if (!is_stored(pattern)) return true;
  const bool is_unnamed = context == no_context || (context == every_context && only_named_.size() == 0);
  return is_unnamed ? unnamed_.match(pattern, sink) : match_with_named(context, pattern, sink);
}

/// Apart, so that the usual case needs no frame.
[[gnu::noinline]] bool MappedSnapshot::match_with_named(TermId context, const Triple& pattern,
                                                        TripleSink sink) const {
  return (context != every_context || unnamed_.size() == 0 || unnamed_.match(pattern, sink)) &&
         graph(context).match(pattern, sink);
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
