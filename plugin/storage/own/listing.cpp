#include "plugin/storage/own/listing.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <tuple>
#include <utility>

#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/own/logged.h"

namespace rasqal_ext::storage {
namespace {

using redland::made;

constexpr std::size_t usual_first_portion = 64;
constexpr std::size_t everything = std::numeric_limits<std::size_t>::max();

/// Gives the quads of a listing, always in the same order, until the sink returns false.
using QuadSource = std::function<void(const Snapshot&, absl::FunctionRef<bool(const Quad&)>)>;

/// A snapshot only pushes its matches. So that the first come at once, they are asked for in ever larger
/// portions, each time from the start.
class Listing {
 public:
  Listing(librdf_storage* storage, std::shared_ptr<const Snapshot> snapshot, QuadSource source,
          std::size_t first_portion = usual_first_portion)
      : storage_(storage),
        snapshot_(std::move(snapshot)),
        source_(std::move(source)),
        first_portion_(first_portion) {
    read_portion();
    librdf_storage_add_reference(storage_);
  }
  ~Listing() { librdf_storage_remove_reference(storage_); }
  Listing(const Listing&) = delete;
  Listing& operator=(const Listing&) = delete;

  static int at_end(void* self) { return of(self).position_ >= of(self).portion_.size() ? 1 : 0; }
  static int advance(void* self) {
    Listing& listing = of(self);
    listing.statement_.reset();
    listing.context_.reset();
    if (++listing.position_ == listing.portion_.size() && listing.has_more_)
      logged(listing.storage_, false, [&] { return listing.read_portion(), true; });
    return at_end(self);
  }
  static void* get_from_stream(void* self, int part) {
    return logged(of(self).storage_, nullptr, [&]() -> void* {
      if (part == LIBRDF_STREAM_GET_METHOD_GET_OBJECT) return of(self).statement();
      return of(self).context();
    });
  }
  static void* get_from_iterator(void* self, int part) {
    if (part != LIBRDF_ITERATOR_GET_METHOD_GET_OBJECT) return nullptr;
    return get_from_stream(self, LIBRDF_STREAM_GET_METHOD_GET_CONTEXT);
  }
  static void finish(void* self) { delete &of(self); }

 private:
  static Listing& of(void* self) { return *static_cast<Listing*>(self); }

  void read_portion() {
    passed_ += std::exchange(portion_, {}).size();
    position_ = 0;
    has_more_ = false;
    const std::size_t most = first_portion_ + 3 * passed_;
    std::size_t seen = 0;
    source_(*snapshot_, [&](const Quad& quad) {
      has_more_ = portion_.size() == most;
      if (!has_more_ && ++seen > passed_) portion_.push_back(quad);
      return !has_more_;
    });
  }

  librdf_world* world() const { return librdf_storage_get_world(storage_); }
  redland::Node node(TermId term) {
    return redland::to_node(librdf_world_get_raptor(world()), snapshot_->terms().at(term));
  }

  librdf_statement* statement() {
    if (!statement_) {
      const Triple& triple = portion_.at(position_).triple;
      redland::Statement statement{made(librdf_new_statement(world()))};
      statement->subject = node(triple[0]).release();
      statement->predicate = node(triple[1]).release();
      statement->object = node(triple[2]).release();
      statement_ = std::move(statement);
    }
    return statement_.get();
  }
  librdf_node* context() {
    if (!context_) context_ = node(portion_.at(position_).context);
    return context_.get();
  }

  librdf_storage* storage_;
  std::shared_ptr<const Snapshot> snapshot_;
  QuadSource source_;
  std::size_t first_portion_;
  std::vector<Quad> portion_;
  std::size_t passed_ = 0;
  std::size_t position_ = 0;
  bool has_more_ = false;
  redland::Statement statement_;
  redland::Node context_;
};

void find_statements(const Snapshot& snapshot, const Triple& pattern, TermId context, ListingMethod method,
                     absl::FunctionRef<bool(const Quad&)> sink) {
  const auto in_graph = [&](TermId name) {
    return snapshot.match(name, pattern,
                          one_by_one([&](const Triple& triple) { return sink({triple, name}); }));
  };
  if (context != every_context) {
    in_graph(context);
  } else if (method == ListingMethod::AtOnce ||
             (method == ListingMethod::ByTriple && (pattern[0] != no_term || pattern[2] != no_term))) {
    // There may be far more graphs than matches.
    snapshot.match(every_context, pattern, one_by_one([&](const Triple& triple) {
                     return std::ranges::all_of(snapshot.contexts_of(triple),
                                                [&](TermId name) { return sink({triple, name}); });
                   }));
  } else if (in_graph(no_context)) {
    std::ignore = std::ranges::all_of(snapshot.contexts(), in_graph);
  }
}

}  // namespace

librdf_stream* new_statement_stream(librdf_storage* storage, std::shared_ptr<const Snapshot> snapshot,
                                    const librdf_statement* pattern, const librdf_node* context,
                                    ListingMethod method) {
  librdf_world* world = librdf_storage_get_world(storage);
  Triple ids;
  TermId name = every_context;
  if (!look_up(*snapshot, pattern, ids) || (context != nullptr && !look_up(*snapshot, context, name)))
    return made(librdf_new_empty_stream(world));
  auto listing = std::make_unique<Listing>(
      storage, std::move(snapshot),
      [=](const Snapshot& state, auto sink) { find_statements(state, ids, name, method, sink); },
      method == ListingMethod::AtOnce ? everything : usual_first_portion);
  librdf_stream* stream = made(librdf_new_stream(world, listing.get(), Listing::at_end, Listing::advance,
                                                 Listing::get_from_stream, Listing::finish));
  std::ignore = listing.release();
  return stream;
}

librdf_iterator* new_context_iterator(librdf_storage* storage, std::shared_ptr<const Snapshot> snapshot) {
  auto listing =
      std::make_unique<Listing>(storage, std::move(snapshot), [](const Snapshot& state, auto sink) {
        std::ignore = std::ranges::all_of(state.contexts(), [&](TermId name) { return sink({{}, name}); });
      });
  librdf_iterator* iterator =
      made(librdf_new_iterator(librdf_storage_get_world(storage), listing.get(), Listing::at_end,
                               Listing::advance, Listing::get_from_iterator, Listing::finish));
  std::ignore = listing.release();
  return iterator;
}

bool look_up(const Snapshot& snapshot, const librdf_node* node, TermId& id) {
  id = no_term;
  if (node == nullptr) return true;
  const Value term = redland::to_value(*node);
  id = snapshot.terms().find(term, term_hash(term));
  return id != no_term;
}

bool look_up(const Snapshot& snapshot, const librdf_statement* statement, Triple& pattern) {
  pattern = {};
  return statement == nullptr || (look_up(snapshot, statement->subject, pattern[0]) &&
                                  look_up(snapshot, statement->predicate, pattern[1]) &&
                                  look_up(snapshot, statement->object, pattern[2]));
}

}  // namespace rasqal_ext::storage
