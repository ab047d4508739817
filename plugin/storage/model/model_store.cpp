#include "plugin/storage/model/model_store.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <map>

#include "datatypes/graph/indexed_graph.h"
#include "datatypes/vocabulary.h"

namespace rasqal_ext::storage {
namespace {

constexpr std::size_t batch_size = 128;
constexpr std::size_t everything = std::numeric_limits<std::size_t>::max();
constexpr std::size_t scans_before_slicing = 3;
constexpr std::size_t lookups_before_slicing = 256;
/// Redland gives SQLite no index for blank subjects. It scans for one, though faster than we read.
constexpr std::size_t blank_lookups_before_slicing = 64;
/// Reading a predicate is given up beyond this, so it never costs much more than the lookups did.
constexpr std::size_t statements_per_lookup = 4;

}  // namespace

/// The statements of one predicate.
class ModelStore::Slice {
 public:
  explicit Slice(const std::vector<Quad>& quads) {
    std::map<TermId, std::vector<Triple>> sorted;
    for (const auto& [triple, context] : quads) sorted[context].push_back(triple);
    if (sorted.size() > 1) {
      for (const Quad& quad : quads) sorted[every_context].push_back(quad.triple);
    }
    for (auto& [context, triples] : sorted) graphs_.try_emplace(context, std::move(triples));
  }

  IndexedGraph* find(TermId context) {
    const auto found =
        context == every_context && graphs_.size() == 1 ? graphs_.begin() : graphs_.find(context);
    return found == graphs_.end() ? nullptr : &found->second;
  }

 private:
  std::map<TermId, IndexedGraph> graphs_;
};

/// A scan whose sink is running. No stream of librdf's survives a change, so changes drain it first.
class ModelStore::OpenScan {
 public:
  OpenScan(ModelStore& store, TermId context, const Triple& pattern)
      : store_(store), scan_(store.access_, context, pattern) {
    store_.open_scans_.push_back(this);
  }
  ~OpenScan() { store_.open_scans_.pop_back(); }
  OpenScan(const OpenScan&) = delete;
  OpenScan& operator=(const OpenScan&) = delete;

  void read_ahead(std::size_t most) { more_ = more_ && scan_.read(ahead_, most); }
  bool next_batch(std::vector<Quad>& quads) {
    while (ahead_.empty() && more_) read_ahead(batch_size);
    quads = std::exchange(ahead_, {});
    return !quads.empty();
  }

 private:
  ModelStore& store_;
  ModelAccess::Scan scan_;
  std::vector<Quad> ahead_;
  bool more_ = true;
};

ModelStore::ModelStore(librdf_model* model) : access_(model) {}
ModelStore::~ModelStore() = default;

/// Whether the store has no index for the pattern, and so reads all its statements.
bool ModelStore::needs_scan(const Triple& pattern) const {
  const std::string_view type = access_.type();
  const auto open_positions = std::ranges::count(pattern, no_term);
  if (open_positions == 3 || type == "memory" || type == "file" || type == "uri") return true;
  if (type == "hashes") return open_positions > 1;
  return type == "sqlite" && pattern[0] == no_term;
}

std::shared_ptr<ModelStore::Slice> ModelStore::slice_for(const Triple& pattern) {
  if (const auto whole = demands_.find(no_term); whole != demands_.end() && whole->second.slice) {
    return whole->second.slice;
  }
  Demand& demand = demands_[pattern[1]];
  if (demand.slice) return demand.slice;
  std::size_t most = 0;
  if (needs_scan(pattern) || (pattern[0] == no_term && pattern[2] == no_term)) {
    if (++demand.scans >= scans_before_slicing) most = everything;
  } else if (access_.type() == "sqlite" && terms()[pattern[0]].is(Kind::Blank)) {
    if (++demand.blank_lookups >= blank_lookups_before_slicing) most = everything;
  } else if (const std::size_t lookups = ++demand.lookups;
             lookups >= lookups_before_slicing && std::has_single_bit(lookups)) {
    most = lookups * statements_per_lookup;
  }
  std::vector<Quad> quads;
  if (most != 0 &&
      !ModelAccess::Scan(access_, every_context, {no_term, pattern[1], no_term}).read(quads, most)) {
    demand.slice = std::make_shared<Slice>(quads);
  }
  return demand.slice;
}

bool ModelStore::match(TermId context, const Triple& pattern, TripleSink sink) {
  if (context != no_context && context != every_context && !access_.has_contexts()) return true;
  const bool is_whole_graph = pattern == Triple{} && context != no_context && context != every_context;
  const std::shared_ptr<Slice> slice = is_whole_graph ? nullptr : slice_for(pattern);
  if (!slice) return match_in_store(context, pattern, sink);
  IndexedGraph* graph = slice->find(context);
  return graph == nullptr || graph->match(pattern, sink);
}

bool ModelStore::match_in_store(TermId context, const Triple& pattern, TripleSink sink) {
  Triple asked = pattern;
  // With the rest known, reading the objects is as quick, and finds every spelling in one go.
  const Value& object = terms()[pattern[2]];
  if (pattern[0] != no_term && pattern[1] != no_term &&
      (access_.type() == "hashes" || object.is(Kind::String) || object.is(Kind::LangString))) {
    asked[2] = no_term;
  }
  OpenScan scan(*this, context, asked);
  absl::flat_hash_set<Triple> seen;
  for (std::vector<Quad> quads; scan.next_batch(quads);) {
    for (const Quad& quad : quads) {
      if ((context != every_context && context != quad.context) || !matches(pattern, quad.triple)) continue;
      if (seen.insert(quad.triple).second && !sink({&quad.triple, 1})) return false;
    }
  }
  return true;
}

/// Redland keeps no statistics, so these are the shapes of ordinary data.
double ModelStore::estimate(TermId /*context*/, const Triple& pattern, unsigned also_bound) {
  const auto known = [&](std::size_t position) {
    return pattern[position] != no_term || (also_bound >> position & 1U);
  };
  if (known(0)) return known(1) ? (known(2) ? 0.3 : 1.5) : (known(2) ? 0.5 : 10);
  if (!known(2)) return known(1) ? 1e5 : 1e6;
  if (!known(1)) return 40;
  const Value& predicate = terms()[pattern[1]];
  if (predicate.is(Kind::Iri) && predicate.text() == ns::rdf("type")) return 1e4;
  return terms()[pattern[2]].is_literal() ? 5 : 20;
}

std::vector<TermId> ModelStore::contexts() {
  if (!contexts_) contexts_ = access_.contexts();
  return *contexts_;
}

bool ModelStore::has_context(TermId name) {
  if (!contexts_) contexts_ = access_.contexts();
  return std::ranges::binary_search(*contexts_, name);
}

std::vector<TermId> ModelStore::contexts_of(const Triple& triple) {
  std::vector<TermId> holders;
  for (const ModelAccess::Copy& copy : access_.copies_of(triple)) holders.push_back(copy.context);
  return holders;
}

bool ModelStore::insert(TermId context, const Triple& triple) {
  if (context != no_context && !access_.has_contexts()) {
    throw Failure("this " + std::string(access_.type()) +
                  " store has no contexts, so it cannot hold the graph " + to_turtle(terms()[context]));
  }
  const std::vector<ModelAccess::Copy> copies = access_.copies_of(triple);
  if (std::ranges::count(copies, context, &ModelAccess::Copy::context) != 0) return false;
  change(triple, context, copies, true);
  return true;
}

bool ModelStore::erase(TermId context, const Triple& triple) {
  const std::vector<ModelAccess::Copy> copies = access_.copies_of(triple);
  if (std::ranges::count(copies, context, &ModelAccess::Copy::context) == 0) return false;
  change(triple, context, copies, false);
  return true;
}

void ModelStore::change(const Triple& triple, TermId context, const std::vector<ModelAccess::Copy>& copies,
                        bool add) {
  for (OpenScan* scan : open_scans_) scan->read_ahead(everything);
  demands_.erase(triple[1]);
  demands_.erase(no_term);
  if (context != no_context) contexts_.reset();
  // Without a context, stores skip a statement that any context has, or remove it from them all.
  // So the named copies step aside meanwhile.
  const auto steps_aside = [&](const ModelAccess::Copy& copy) {
    return context == no_context && copy.context != no_context;
  };
  for (const ModelAccess::Copy& copy : copies) {
    if (steps_aside(copy)) access_.remove(triple, copy);
  }
  if (add) access_.add(triple, access_.new_copy(context, triple));
  for (const ModelAccess::Copy& copy : copies) {
    if (copy.context == context) access_.remove(triple, copy);
  }
  for (const ModelAccess::Copy& copy : copies) {
    if (steps_aside(copy)) access_.add(triple, copy);
  }
}

}  // namespace rasqal_ext::storage
