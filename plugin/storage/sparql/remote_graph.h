#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <vector>

#include "plugin/storage/sparql/answer.h"
#include "plugin/storage/sparql/batches.h"

namespace rasqal_ext::storage::sparql {

/// One graph of the service, as far as one request has looked it up. No lookup is answered twice.
class RemoteGraph {
 public:
  RemoteGraph(Conversation& conversation, TermId context) : conversation_(conversation), context_(context) {}

  /// As in Graph, but the sink may be given no triple, to say that there is one.
  bool match(const Triple& pattern, TripleSink sink);

 private:
  using Known = std::shared_ptr<const Answer>;
  /// Some matches of a lookup, without the statements of their blank nodes.
  struct Start {
    std::vector<Triple> plain, with_blanks;
    bool is_whole = false;
  };
  struct PredicateUse {
    std::uint64_t lookups = 0, next_try = 8;
    Batches subjects, objects;
  };

  Known about_blanks(const Triple& pattern) const;
  Known covering(const Triple& pattern) const;
  Batches& batches_of(const Triple& pattern);
  void read_predicate(TermId predicate);
  void read_batch(const Triple& pattern);
  std::optional<std::uint64_t> count_below(const Lookup& lookup, std::uint64_t bound);
  std::optional<std::vector<Triple>> read_all(const Lookup& lookup, std::uint64_t count);
  Known read_ahead(const Lookup& lookup, std::uint64_t count);
  Known answer_of(const Lookup& lookup, std::vector<Triple> matches);
  void read_if_small();

  bool fetch(const Lookup& lookup, TripleSink sink);
  std::shared_ptr<const Start> start_of(const Lookup& lookup);
  bool read_on(const Lookup& lookup, Start& start, TripleSink sink);
  void note_origins(const Known& known);

  Conversation& conversation_;
  TermId context_;
  absl::flat_hash_map<Triple, Known> answers_;
  absl::flat_hash_map<Triple, std::shared_ptr<const Start>> starts_;
  /// By blank node.
  absl::flat_hash_map<TermId, Known> origins_;
  /// `no_term` stands for the patterns that have none.
  absl::flat_hash_map<TermId, PredicateUse> uses_;
  bool may_be_small_ = true;
};

}  // namespace rasqal_ext::storage::sparql
