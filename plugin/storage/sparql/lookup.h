#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "datatypes/graph/quad_set.h"
#include "plugin/storage/sparql/conversation.h"

namespace rasqal_ext::storage::sparql {

/// Which blank nodes a query describes.
struct Reach {
  /// The positions of a match at which chains of blank nodes start.
  std::vector<std::size_t> positions;
  /// The nodes of a chain.
  std::size_t depth = 1;
  /// All cells and members of the graph's lists too. A path such as `rdf:rest*` would find just those that
  /// are wanted, but Virtuoso can take minutes over it.
  bool has_lists = false;
};

/// The queries for one pattern in one context. `every_context` stands for the named graphs, and for what the
/// default graph has beside them.
class Lookup {
 public:
  /// Empty if nothing can match.
  static std::optional<Lookup> of(Conversation& conversation, TermId context, const Triple& pattern);
  /// The same lookup, for just these terms in a position where the pattern has none. A query must be able to
  /// name them.
  Lookup among(std::size_t position, std::span<const TermId> terms) const;

  const Triple& pattern() const { return pattern_; }
  bool is_whole_graph() const { return pattern_ == Triple{} && choices_ == Texts{}; }

  /// A row may come twice.
  documents::SelectQuery matches(std::optional<std::uint64_t> limit = {}) const;
  /// The same, and a row for each statement of the blank nodes within reach.
  documents::SelectQuery matches_with(const Reach& reach, std::uint64_t limit) const;
  /// One row. The server counts no further than `most`, and then may count a match twice.
  documents::SelectQuery count(std::optional<std::uint64_t> most = {}) const;

  /// Empty for a row that is no match. The context is `no_context` unless it was `every_context`.
  std::optional<Quad> match_in(std::span<const Value> row) const;
  /// Empty for a row that is no statement of a blank node.
  std::optional<Triple> description_in(std::span<const Value> row) const;

 private:
  using Texts = std::array<std::string, 3>;

  Lookup(Conversation& conversation, TermId context, const Triple& pattern)
      : conversation_(conversation), context_(context), pattern_(pattern) {}

  std::string triple_with(const Texts& variables) const;
  std::string in_graph(const std::string& patterns) const;
  std::string group() const;
  std::string projection() const;
  std::string chain(std::size_t position, std::size_t length) const;
  std::string select(const std::string& columns, const std::string& group) const;

  Conversation& conversation_;
  TermId context_;
  Triple pattern_;
  /// Empty where the pattern has no term.
  Texts texts_;
  std::string graph_;
  /// By position, the terms of a VALUES clause.
  Texts choices_;
  /// Virtuoso finds `1.0` and `true` for `1`, and puts the constant in place of a variable that a filter
  /// equates with it. So the subject's objects are asked for too, and compared here.
  bool checks_object_ = false;
};

/// The number in a reply to `Lookup::count`.
std::uint64_t count_in(std::span<const Value> row);

}  // namespace rasqal_ext::storage::sparql
