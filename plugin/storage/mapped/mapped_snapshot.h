#pragma once

#include <absl/container/node_hash_map.h>

#include "plugin/storage/mapped/mapped_graph.h"
#include "plugin/storage/mapped/mapped_terms.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::mapped {

/// One commit. It remembers where the blocks lie that it has read, so one thread uses it at a time.
class MappedSnapshot final : public Snapshot {
 public:
  explicit MappedSnapshot(std::unique_ptr<Reading> reading);

  std::uint64_t commit() const { return commit_; }
  LmdbTransaction& transaction() const { return source_.transaction(); }
  /// Between two requests it holds no transaction, which would keep writers from using pages again.
  void pause() noexcept;
  /// `reading` is of the same commit, in the same environment.
  void resume(std::unique_ptr<Reading> reading) {
    source_.reading = std::move(reading);
    terms_.expect_repeats();
  }

  const MappedTerms& terms() const override { return terms_; }
  bool scans_quickly() const override { return true; }
  const Snapshot* for_thread(unsigned thread) const override;
  bool match(TermId context, const Triple& pattern, TripleSink sink) const override;
  double estimate(TermId context, const Triple& pattern, unsigned also_bound) const override;
  std::size_t size(TermId context) const override;
  std::vector<TermId> contexts() const override;
  bool has_context(TermId name) const override { return name != no_context && size(name) != 0; }
  std::vector<TermId> contexts_of(const Triple& triple) const override;

 private:
  /// `only_named` is one too.
  MappedGraph& graph(TermId name) const;
  bool match_with_named(TermId context, const Triple& pattern, TripleSink sink) const;
  bool is_stored(const Triple& pattern) const {
    return std::max(pattern[0], std::max(pattern[1], pattern[2])) < terms_.end();
  }

  mutable BlockSource source_;
  std::uint64_t commit_;
  MappedTerms terms_;
  mutable MappedGraph unnamed_, only_named_;
  mutable absl::node_hash_map<TermId, MappedGraph> named_;
  mutable TreeReader holders_;
  mutable std::optional<std::vector<TermId>> names_;
  /// By thread, from 1. Each stays paused until it is asked for.
  mutable std::vector<std::unique_ptr<MappedSnapshot>> for_threads_;
};

}  // namespace rasqal_ext::storage::mapped
