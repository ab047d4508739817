#pragma once

#include <memory>

#include "plugin/storage/own/open_transaction.h"
#include "plugin/storage/own/own_storage.h"

namespace rasqal_ext::storage {

/// A storage whose commits are costly. Each of librdf's calls is one, unless the application has started a
/// transaction.
class TransactionalStorage : public OwnStorage {
 public:
  explicit TransactionalStorage(std::shared_ptr<Store> store) : store_(std::move(store)) {}
  ~TransactionalStorage() override;
  TransactionalStorage(const TransactionalStorage&) = delete;
  TransactionalStorage& operator=(const TransactionalStorage&) = delete;

  std::shared_ptr<Store> store() override;
  void add(const librdf_statement& statement, const librdf_node* context) override;
  /// All of them or none. As in librdf, what is not RDF is passed over.
  void add_all(librdf_stream* stream, const librdf_node* context);
  bool remove(const librdf_statement& statement, const librdf_node* context) override;
  virtual void remove_all(const librdf_node* context);

  void start();
  std::shared_ptr<OpenTransaction> take_transaction();
  /// Null unless the application has started one.
  OpenTransaction* transaction() const { return transaction_.get(); }

 private:
  bool change(absl::FunctionRef<bool(OpenTransaction&)> body);

  std::shared_ptr<Store> store_;
  std::shared_ptr<OpenTransaction> transaction_;
};

/// As `describe_own_storage`, for one of these.
void describe_transactional_storage(librdf_storage_factory& factory);
bool is_transactional(librdf_storage* storage);

}  // namespace rasqal_ext::storage
