#pragma once

#include <memory>
#include <string>

#include "plugin/storage/sparql/conversation.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage::sparql {

/// Sends all changes as one request. It keeps no other writer out, and the server decides what a failure
/// leaves.
class SparqlWriter final : public Writer {
 public:
  explicit SparqlWriter(std::shared_ptr<Service> service);

  void require_storable(const Value& term) const override;
  void require_context(const Value& name) const override;
  void begin_with(const std::string& update) override { operations_.push_back(update); }
  void commit(const Changes& changes, const Dictionary& terms, const Snapshot& read) override;

 private:
  void add_deletions(const QuadSet& erased, const Dictionary& terms, Conversation& conversation);
  void add_insertions(const QuadSet& inserted, const Dictionary& terms);

  std::shared_ptr<Service> service_;
  std::vector<std::string> operations_;
};

}  // namespace rasqal_ext::storage::sparql
