#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// One request's use of a store: its graphs, and its changes, which take effect all or not at all.
class Session {
 public:
  /// The default graph is `default_context`: `every_context` or `no_context`. Unless `why_read_only`
  /// is empty, it is the message with which changes are refused.
  Session(std::shared_ptr<Store> store, TermId default_context, std::string why_read_only);
  /// Takes back what was not committed.
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  Store& store() const { return *store_; }
  TermId default_context() const { return default_context_; }
  /// Inserting into `every_context` gives a statement no context; erasing takes it from them all.
  std::shared_ptr<Graph> graph(TermId context);

  void require_writable() const;
  void create(TermId name);
  void drop(TermId emptied);

  std::size_t mark() const { return journal_.size(); }
  void undo_to(std::size_t mark);
  void commit();

 private:
  class ContextGraph;
  enum class Action : std::uint8_t { Insert, Erase, Create, Drop };
  struct Entry {
    Action action;
    Quad quad;
  };

  bool perform(const Entry& entry);
  bool apply(const Entry& entry);

  std::shared_ptr<Store> store_;
  Dictionary::Lease lease_;
  TermId default_context_;
  std::string why_read_only_;
  absl::flat_hash_map<TermId, std::shared_ptr<Graph>> graphs_;
  std::vector<Entry> journal_;
  bool has_begun_ = false;
  bool in_transaction_ = false;
};

}  // namespace rasqal_ext::storage
