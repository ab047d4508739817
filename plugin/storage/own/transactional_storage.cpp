#include "plugin/storage/own/transactional_storage.h"

#include <utility>

#include "plugin/redland/layouts.h"
#include "plugin/storage/own/logged.h"

namespace rasqal_ext::storage {
namespace {

using Storage = librdf_storage*;

/// librdf makes this test itself only for a single statement without a context.
bool is_rdf(const librdf_statement& statement) {
  return statement.subject->type != RAPTOR_TERM_TYPE_LITERAL &&
         statement.predicate->type == RAPTOR_TERM_TYPE_URI;
}

TransactionalStorage& instance_of(Storage storage) {
  return static_cast<TransactionalStorage&>(*own_storage_of(storage));
}

template <class Body>
int with_instance(Storage storage, Body body) {
  return logged(storage, 1, [&] { return body(instance_of(storage)), 0; });
}

int add_stream(Storage storage, librdf_node* context, librdf_stream* stream) {
  return with_instance(storage, [&](TransactionalStorage& own) { own.add_all(stream, context); });
}

}  // namespace

TransactionalStorage::~TransactionalStorage() {
  if (transaction_) transaction_->roll_back();
}

std::shared_ptr<Store> TransactionalStorage::store() {
  if (transaction_) return transaction_;
  return store_;
}

void TransactionalStorage::add(const librdf_statement& statement, const librdf_node* context) {
  if (!is_rdf(statement)) throw Failure("a subject must be an IRI or a blank node, and a predicate an IRI");
  change([&](OpenTransaction& open) { return open.add(quad_of(open.terms(), statement, context)), true; });
}

void TransactionalStorage::add_all(librdf_stream* stream, const librdf_node* context) {
  change([&](OpenTransaction& open) {
    std::vector<Quad> quads;
    for (; librdf_stream_end(stream) == 0; librdf_stream_next(stream)) {
      const librdf_statement* statement = librdf_stream_get_object(stream);
      require_complete(statement);
      if (is_rdf(*statement)) quads.push_back(quad_of(open.terms(), *statement, context));
    }
    for (const Quad& quad : quads) open.add(quad);
    return true;
  });
}

bool TransactionalStorage::remove(const librdf_statement& statement, const librdf_node* context) {
  return change([&](OpenTransaction& open) {
    const Quad quad = quad_of(open.terms(), statement, context);
    return open.remove(quad.context, quad.triple);
  });
}

void TransactionalStorage::remove_all(const librdf_node* context) {
  change([&](OpenTransaction& open) { return open.remove(redland::intern(open.terms(), context), {}); });
}

void TransactionalStorage::start() {
  if (transaction_) throw Failure("a transaction is open already");
  transaction_ = std::make_shared<OpenTransaction>(store_);
}

std::shared_ptr<OpenTransaction> TransactionalStorage::take_transaction() {
  if (!transaction_) throw Failure("no transaction is open");
  return std::exchange(transaction_, nullptr);
}

bool TransactionalStorage::change(absl::FunctionRef<bool(OpenTransaction&)> body) {
  if (transaction_) return body(*transaction_);
  OpenTransaction own(store_);
  const bool result = body(own);
  own.commit();
  return result;
}

void describe_transactional_storage(librdf_storage_factory& factory) {
  describe_own_storage(factory);
  factory.add_statements = [](Storage storage, librdf_stream* stream) {
    return add_stream(storage, nullptr, stream);
  };
  factory.context_add_statements = add_stream;
  factory.context_remove_statements = [](Storage storage, librdf_node* context) {
    return with_instance(storage, [&](TransactionalStorage& own) { own.remove_all(context); });
  };
  factory.transaction_start = [](Storage storage) {
    return with_instance(storage, [](TransactionalStorage& own) { own.start(); });
  };
  factory.transaction_commit = [](Storage storage) {
    return with_instance(storage, [](TransactionalStorage& own) { own.take_transaction()->commit(); });
  };
  factory.transaction_rollback = [](Storage storage) {
    return with_instance(storage, [](TransactionalStorage& own) { own.take_transaction()->roll_back(); });
  };
  factory.transaction_get_handle = [](Storage storage) -> void* {
    return instance_of(storage).transaction();
  };
}

bool is_transactional(librdf_storage* storage) {
  return storage != nullptr && redland::fields(storage).factory->context_add_statements == add_stream;
}

}  // namespace rasqal_ext::storage
