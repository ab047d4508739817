#include "plugin/storage/model/model_snapshot.h"

#include <algorithm>
#include <bit>
#include <iterator>
#include <limits>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/storage/shape_estimate.h"

namespace rasqal_ext::storage {
namespace {

constexpr std::size_t batch_size = 128;
constexpr std::size_t everything = std::numeric_limits<std::size_t>::max();
constexpr std::size_t scans_before_indexing = 3;
/// Or a request with many predicates would scan a store without indexes for each of them.
constexpr std::size_t scans_before_reading_all = 64;

bool is_named(TermId context) { return context != no_context && context != every_context; }

}  // namespace

/// The snapshot's statements that match a pattern: the preserved ones, then the model's unchanged ones.
class ModelSnapshot::OpenScan {
 public:
  /// `context` is a hint: statements of other contexts may come too.
  OpenScan(const ModelSnapshot& snapshot, TermId context, const Triple& pattern)
      : snapshot_(snapshot),
        scan_(snapshot.reader_.scan(context, pattern)),
        whole_predicate_(context == every_context && pattern[0] == no_term && pattern[2] == no_term
                             ? pattern[1]
                             : no_term) {
    for (const TermId holder : snapshot.preserved_.contexts_of(pattern)) {
      snapshot.preserved_.graph(holder).match(pattern, one_by_one([&](const Triple& triple) {
                                                ahead_.push_back({triple, holder});
                                                return true;
                                              }));
    }
    snapshot_.open_scans_.push_back(this);
  }
  ~OpenScan() { snapshot_.open_scans_.pop_back(); }
  OpenScan(const OpenScan&) = delete;
  OpenScan& operator=(const OpenScan&) = delete;

  /// False once the model has no more.
  bool read_ahead(std::size_t most) {
    const auto known = std::ssize(ahead_);
    if (scan_ && !scan_->read(ahead_, most)) close();
    if (!snapshot_.changed_.empty()) {
      const auto is_changed = [&](const Quad& quad) { return snapshot_.changed_.contains(quad.triple); };
      ahead_.erase(std::remove_if(ahead_.begin() + known, ahead_.end(), is_changed), ahead_.end());
    }
    return scan_ != nullptr;
  }
  /// No stream of librdf's survives a change.
  void close() { scan_.reset(); }

  /// The predicate, if the scan is for all its statements. It then keeps them, so that they are read only
  /// once.
  TermId whole_predicate() const { return whole_predicate_; }
  const std::vector<Quad>& kept() const { return ahead_; }

  bool next_batch(std::vector<Quad>& quads) {
    snapshot_.require_readable();
    while (given_ == ahead_.size() && scan_) read_ahead(batch_size);
    const std::span<const Quad> batch =
        std::span(ahead_).subspan(given_, std::min(batch_size, ahead_.size() - given_));
    quads.assign(batch.begin(), batch.end());
    given_ += batch.size();
    if (whole_predicate_ == no_term && given_ == ahead_.size()) {
      ahead_.clear();
      given_ = 0;
    }
    return !quads.empty();
  }

 private:
  const ModelSnapshot& snapshot_;
  std::unique_ptr<ModelReader::Scan> scan_;
  TermId whole_predicate_;
  std::vector<Quad> ahead_;
  std::size_t given_ = 0;
};

ModelSnapshot::ModelSnapshot(ModelReader& reader) : reader_(reader) {
  if (!reader.keeps_versions())
    watch_.emplace(reader.storage(), [this](const librdf_statement* statement) { preserve(statement); });
}

ModelSnapshot::~ModelSnapshot() = default;

void ModelSnapshot::close() const {
  check_invariant(open_scans_.empty(), "no scan is open when its request commits");
  watch_.reset();
  is_closed_ = true;
}

void ModelSnapshot::require_readable() const {
  if (failure_) std::rethrow_exception(failure_);
  check_invariant(!is_closed_, "a model is not read after the commit");
}

void ModelSnapshot::preserve(const librdf_statement* statement) noexcept {
  if (failure_) return;
  try {
    // The work is this snapshot's, and not that of the request that changes the model.
    Budget unlimited;
    const CurrentQueryScope scope({&unlimited});
    if (statement == nullptr) reader_.detach_terms();
    for (OpenScan* scan : open_scans_) scan->read_ahead(everything);
    if (all_statements() != nullptr) return;
    const Triple triple = statement != nullptr ? reader_.intern(*statement) : Triple{};
    if (std::ranges::count(triple, no_term) != 0) {
      uses_[no_term].statements = read_predicate(no_term, everything);
    } else if (!changed_.contains(triple)) {
      for (const TermId context : reader_.contexts_of(triple)) preserved_.insert(context, {triple});
      changed_.insert(triple);
    }
  } catch (...) {
    failure_ = std::current_exception();
    for (OpenScan* scan : open_scans_) scan->close();
  }
}

const QuadSet* ModelSnapshot::all_statements() const {
  const auto whole = uses_.find(no_term);
  return whole != uses_.end() ? whole->second.statements.get() : nullptr;
}

/// Counts a use of the pattern's predicate, and gives how many of its statements are now worth reading.
std::size_t ModelSnapshot::worth_reading(const Triple& pattern, PredicateUse& use) const {
  if (reader_.needs_scan(pattern) || (pattern[0] == no_term && pattern[2] == no_term))
    return ++use.scans >= scans_before_indexing ? everything : 0;
  use.spent += reader_.traits().lookup_cost;
  if (use.spent < use.next_try) return 0;
  const std::optional<double> size = reader_.estimate(every_context, {no_term, pattern[1], no_term}, 0);
  if (size && *size > static_cast<double>(use.spent)) {
    use.next_try = static_cast<std::size_t>(*size);
    return 0;
  }
  // Reading is given up before it costs much more than the lookups have.
  use.next_try = 2 * use.spent;
  return size ? 2 * use.spent : use.spent;
}

/// Null while the pattern is better looked up in the model.
const QuadSet* ModelSnapshot::index_for(const Triple& pattern) const {
  PredicateUse& use = uses_[pattern[1]];
  if (use.statements) return use.statements.get();
  const std::size_t most = worth_reading(pattern, use);
  if (most == 0) return nullptr;
  if (pattern[1] != no_term && reader_.needs_scan({no_term, pattern[1], no_term})) scans_ += use.scans + 1;
  if (scans_ >= scans_before_reading_all) {
    uses_[no_term].statements = read_predicate(no_term, everything);
    return all_statements();
  }
  use.statements = read_predicate(pattern[1], most);
  return use.statements.get();
}

/// Null if the model has more than `most`.
std::unique_ptr<const QuadSet> ModelSnapshot::read_predicate(TermId predicate, std::size_t most) const {
  const auto open = std::ranges::find(open_scans_, predicate, &OpenScan::whole_predicate);
  std::optional<OpenScan> own;
  OpenScan& scan = predicate != no_term && open != open_scans_.end()
                       ? **open
                       : own.emplace(*this, every_context, Triple{no_term, predicate, no_term});
  if (scan.read_ahead(most)) return nullptr;
  Quads by_context;
  for (const auto& [triple, context] : scan.kept()) by_context[context].push_back(triple);
  return std::make_unique<const QuadSet>(std::move(by_context));
}

bool ModelSnapshot::may_match(TermId context, const Triple& pattern) const {
  const LazyTerms& known = reader_.stored_terms();
  return known.knows(pattern) &&
         std::ranges::none_of(pattern, [&](TermId term) { return reader_.lacks(term); }) &&
         (!is_named(context) || (reader_.has_contexts() && known.knows({context})));
}

bool ModelSnapshot::match(TermId context, const Triple& pattern, TripleSink sink) const {
  require_readable();
  if (!may_match(context, pattern)) return true;
  const QuadSet* index = all_statements();
  const bool is_whole_graph = pattern == Triple{} && is_named(context);
  if (index == nullptr && !is_whole_graph) index = index_for(pattern);
  return index != nullptr ? index->graph(context).match(pattern, sink)
                          : match_in_model(context, pattern, sink);
}

bool ModelSnapshot::match_in_model(TermId context, const Triple& pattern, TripleSink sink) const {
  OpenScan scan(*this, context, reader_.widened(pattern));
  absl::flat_hash_set<Triple> seen;
  for (std::vector<Quad> quads; scan.next_batch(quads);) {
    uses_[pattern[1]].spent += quads.size();
    for (const Quad& quad : quads) {
      if ((context != every_context && context != quad.context) || !matches(pattern, quad.triple)) continue;
      if (seen.insert(quad.triple).second && !sink({&quad.triple, 1})) return false;
    }
  }
  return true;
}

double ModelSnapshot::estimate(TermId context, const Triple& pattern, unsigned also_bound) const {
  if (!may_match(context, pattern)) return 0;
  if (const QuadSet* all = all_statements()) return all->graph(context).estimate(pattern, also_bound);
  if (const std::optional<double> rows = reader_.estimate(context, pattern, also_bound)) return *rows;
  return estimate_by_shape(terms(), pattern, also_bound);
}

const std::vector<TermId>& ModelSnapshot::context_names() const {
  require_readable();
  if (contexts_) return *contexts_;
  const QuadSet* all = all_statements();
  std::vector<TermId> names = all != nullptr ? all->contexts() : reader_.contexts();
  if (all == nullptr && !changed_.empty()) {
    std::erase_if(names,
                  [&](TermId name) { return !preserved_.graph(name).empty() || !has_match(name, {}); });
    std::ranges::copy(preserved_.contexts(), std::back_inserter(names));
    std::ranges::sort(names);
  }
  std::erase(names, no_context);
  return contexts_.emplace(std::move(names));
}

bool ModelSnapshot::has_context(TermId name) const {
  return std::ranges::binary_search(context_names(), name) || reader_.has_unlisted_context(name);
}

std::vector<TermId> ModelSnapshot::contexts_of(const Triple& triple) const {
  require_readable();
  if (!may_match(every_context, triple)) return {};
  const QuadSet* index = all_statements();
  if (index == nullptr) index = index_for(triple);
  if (index != nullptr) return index->contexts_of(triple);
  return changed_.contains(triple) ? preserved_.contexts_of(triple) : reader_.contexts_of(triple);
}

}  // namespace rasqal_ext::storage
