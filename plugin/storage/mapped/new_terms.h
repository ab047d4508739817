#pragma once

#include <absl/container/flat_hash_set.h>

#include <deque>
#include <string>
#include <vector>

#include "plugin/storage/mapped/mapped_snapshot.h"

namespace rasqal_ext::storage::mapped {

/// Gives ids to the terms that a commit will add: first those that removed terms have left, then new ones.
class NewTerms {
 public:
  explicit NewTerms(const MappedSnapshot& base);

  /// The term's id in the store, whether it is there already or not.
  TermId intern(std::string_view record);
  TermId end() const { return end_; }
  /// Nothing is interned after it.
  void write(LmdbTransaction& transaction);

 private:
  struct Term {
    const char* record;
    std::uint32_t hash;
    TermId id;
  };
  struct Hash {
    std::size_t operator()(const Term& term) const;
  };
  struct Equal {
    bool operator()(const Term& a, const Term& b) const;
  };

  TermId next_id();
  const char* keep(std::string_view record);

  const MappedTerms& stored_;
  TreeCursor free_ids_;
  Triple next_free_;
  std::vector<Triple> reused_;
  TermId end_;
  /// The records, in the order of their ids. No chunk ever moves.
  std::deque<std::vector<char>> chunks_;
  absl::flat_hash_set<Term, Hash, Equal> terms_;
};

/// Takes the terms out of the store, and frees their ids. They are in order, and no statement has them.
void remove_terms(LmdbTransaction& transaction, const MappedTerms& stored, std::span<const TermId> ids);

}  // namespace rasqal_ext::storage::mapped
