#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "datatypes/graph/graph.h"
#include "datatypes/value.h"

namespace rasqal_ext {

/// Numbers terms densely from 1 and keeps each one's parsed value.
///
/// A query adds the terms it computes to its store's dictionary, so that one id means one term
/// everywhere. Terms that were added under a Lease and not kept go when the last lease ends.
class Dictionary {
 public:
  class Lease {
   public:
    explicit Lease(Dictionary& dictionary);
    ~Lease();
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;

   private:
    Dictionary& dictionary_;
  };

  Dictionary();

  /// The reference stays valid while the term is in the dictionary. `no_term` gives unbound.
  const Value& operator[](TermId id) const { return chunks_[id >> chunk_bits][id & (chunk_size - 1)]; }

  /// An unbound value gives `no_term`.
  TermId intern(const Value& term) { return is_hinted(term) ? term.id_hint() : intern_by_hash(term); }
  /// For an Iri, Blank or String, without making a value of a known term.
  TermId intern(Kind kind, std::string_view text);
  /// `no_term` when the term is not here.
  TermId find(const Value& term) const;

  /// Marks a term as stored, so that it outlives the leases.
  void keep(TermId id) { kept_[id] = true; }
  /// One more than the highest id.
  TermId end() const { return end_; }

 private:
  static constexpr unsigned chunk_bits = 10;
  static constexpr TermId chunk_size = TermId{1} << chunk_bits;

  /// With the hash at hand, probing and growing seldom touch a term.
  struct Bucket {
    TermId id = no_term;
    std::uint32_t hash = 0;
  };

  bool is_hinted(const Value& term) const {
    return term.id_hint() < end_ && (*this)[term.id_hint()].is_copy_of(term);
  }
  TermId intern_by_hash(const Value& term);
  template <class Equal>
  std::size_t probe(std::uint32_t hash, Equal equal) const;
  TermId add(Value term, std::uint32_t hash, std::size_t bucket);
  void grow_table();
  void remove(TermId id) noexcept;
  Value& slot(TermId id) { return chunks_[id >> chunk_bits][id & (chunk_size - 1)]; }

  std::vector<std::unique_ptr<Value[]>> chunks_;
  std::vector<Bucket> buckets_;
  std::vector<bool> kept_;
  std::vector<TermId> leased_;
  std::vector<TermId> free_ids_;
  TermId end_ = 1;
  int leases_ = 0;
};

}  // namespace rasqal_ext
