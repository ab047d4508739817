#pragma once

#include <limits>
#include <vector>

#include "datatypes/failure.h"
#include "datatypes/graph/dictionary.h"
#include "datatypes/graph/graph.h"

namespace rasqal_ext::storage {

/// A context is a graph's name, or one of these two.
inline constexpr TermId no_context = no_term;
inline constexpr TermId every_context = std::numeric_limits<TermId>::max();

/// The store itself failed. SILENT does not hide this.
class StoreFailure : public Failure {
 public:
  using Failure::Failure;
};

struct Quad {
  Triple triple;
  TermId context;
};

/// Statements in contexts, as Redland sees them.
class Store {
 public:
  virtual ~Store() = default;

  virtual Dictionary& terms() = 0;

  /// As in Graph. `every_context` gives each triple once.
  virtual bool match(TermId context, const Triple& pattern, TripleSink sink) = 0;
  virtual double estimate(TermId context, const Triple& pattern, unsigned also_bound) = 0;
  virtual std::size_t size(TermId context);

  /// The names of the graphs.
  virtual std::vector<TermId> contexts() = 0;
  virtual bool has_context(TermId name) {
    return !match(name, {}, [](auto) { return false; });
  }
  /// The contexts that hold the triple, `no_context` included.
  virtual std::vector<TermId> contexts_of(const Triple& triple) = 0;

  /// Both say whether the store changed. `every_context` is not allowed.
  virtual bool insert(TermId context, const Triple& triple) = 0;
  virtual bool erase(TermId context, const Triple& triple) = 0;

  /// Redland's stores do not: there a graph is its statements, and these do nothing.
  virtual bool records_empty_graphs() const { return false; }
  virtual void create_context(TermId /*name*/) {}
  virtual void drop_context(TermId /*emptied*/) {}

  /// False when the store has no transaction to offer.
  virtual bool begin() { return false; }
  virtual void commit() {}
  virtual void roll_back() noexcept {}
};

inline std::size_t Store::size(TermId context) {
  std::size_t count = 0;
  match(context, {}, [&](std::span<const Triple> triples) {
    count += triples.size();
    return true;
  });
  return count;
}

}  // namespace rasqal_ext::storage
