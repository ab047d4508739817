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

void MappedSnapshot::pause() noexcept {
  for (const std::unique_ptr<MappedSnapshot>& other : for_threads_) {
    if (other) other->pause();
  }
  source_.reading.reset();
}

const Snapshot* MappedSnapshot::for_thread(unsigned thread) const {
  if (thread == 0) return this;
  if (for_threads_.size() < thread) for_threads_.resize(thread);
  std::unique_ptr<MappedSnapshot>& other = for_threads_[thread - 1];
  if (other && other->source_.reading) return other.get();
  std::unique_ptr<Reading> reading;
  try {
    reading = std::make_unique<Reading>(source_.reading->environment());
  } catch (const StoreFailure&) {
    return nullptr;  // as when the table of readers is full; one thread can still do the work
  }
  // LMDB begins a transaction only at the latest commit.
  if (reading->transaction().id() != commit_) return nullptr;
  if (other) {
    other->resume(std::move(reading));
  } else {
    other = std::make_unique<MappedSnapshot>(std::move(reading));
  }
  return other.get();
}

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
  holders_.for_each_run({triple[0], triple[2]}, [&](TreeReader::Pairs pairs) {
    for (const auto& [object, name] : pairs) {
      if (has_match(name, triple)) found.push_back(name);
    }
    return true;
  });
  return found;
}

}  // namespace rasqal_ext::storage::mapped
