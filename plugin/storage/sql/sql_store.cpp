#include "plugin/storage/sql/sql_store.h"

#include <utility>

#include "plugin/storage/model/model_store.h"
#include "plugin/storage/sql/database.h"
#include "plugin/storage/sql/delta.h"
#include "plugin/storage/sql/sigpipe.h"
#include "plugin/storage/waiting.h"

namespace rasqal_ext::storage::sql {
namespace {

/// One request's use of a database.
class SqlStore final : public Store {
 public:
  SqlStore(librdf_model* model, const StoreTraits& traits, std::shared_ptr<void> owner)
      : owner_(std::move(owner)),
        backend_(*traits.sql),
        model_(backend_.access(model, traits)),
        database_(Database::of(model_->storage(), backend_)) {}
  ~SqlStore() override {
    model_->release();
    // SQLite would not close while it has statements of ours.
    if (model_->traits().location != StoreTraits::Location::Server) database_.close_idle_connections();
  }
  SqlStore(const SqlStore&) = delete;
  SqlStore& operator=(const SqlStore&) = delete;

  std::shared_ptr<const Snapshot> snapshot() override {
    const auto begin = [](Connection& connection) {
      if (connection.readers == 0) connection.begin_reading();
      ++connection.readers;
    };
    reading_ = shared_with(writing_, begin);
    std::unique_ptr<ModelSnapshot> snapshot;
    try {
      model_->use(reading_);
      snapshot = std::make_unique<ModelSnapshot>(*model_);
    } catch (...) {
      end_reading();
      throw;
    }
    return {snapshot.release(), [this](const ModelSnapshot* ended) {
              delete ended;
              end_reading();
            }};
  }

  std::unique_ptr<Writer> begin() override {
    if (!backend_.joins_transactions && database_.is_in_applications_transaction())
      fail(model_->type(),
           "Redland cannot roll back its transactions, so an update cannot be part of one; commit first");
    auto writer = std::make_unique<SqlWriter>(*this);
    writing_ = shared_with(reading_, [&](Connection& connection) {
      if (connection.is_writing) fail(model_->type(), "an update cannot run inside another");
      connection.begin_writing();
      connection.is_writing = true;
    });
    if (reading_ && reading_ != writing_ && reading_->checksum() != writing_->checksum())
      fail(model_->type(), changed_since_read);
    return writer;
  }

  std::size_t check() override {
    database_.connection([](Connection& connection) { connection.check(); });
    return Store::check();
  }

  bool has_union_graph() const override { return !backend_.shares_contexts; }
  bool holds_contexts() const override { return model_->has_contexts(); }

 private:
  class SqlWriter final : public Writer {
   public:
    explicit SqlWriter(SqlStore& store) : store_(store) {}
    ~SqlWriter() override { store_.end_writing(); }
    SqlWriter(const SqlWriter&) = delete;
    SqlWriter& operator=(const SqlWriter&) = delete;

    void require_storable(const Value& term) const override { store_.require_storable(term, false); }
    void require_context(const Value& name) const override { store_.require_storable(name, true); }
    void commit(const Changes& changes, const Dictionary& /*terms*/, const Snapshot& read) override {
      static_cast<const ModelSnapshot&>(read).close();
      store_.commit(changes);
    }

   private:
    SqlStore& store_;
  };

  std::shared_ptr<Connection> shared_with(const std::shared_ptr<Connection>& own,
                                          absl::FunctionRef<void(Connection&)> begin) {
    if (!own || own->keeps_versions()) return database_.connection(begin);
    begin(*own);
    return own;
  }

  void require_storable(const Value& term, bool is_context) const {
    model_->require_storable(term, backend_.refusal(term, is_context));
  }

  void commit(const Changes& changes) {
    end_reading();
    model_->use(writing_);
    const Delta delta = delta_of(changes, *model_);
    announce(delta, *model_);
    model_->commit(delta);
  }

  void end_reading() noexcept {
    if (const auto connection = std::exchange(reading_, nullptr); connection && --connection->readers == 0)
      connection->end_reading();
  }

  void end_writing() noexcept {
    if (const auto connection = std::exchange(writing_, nullptr)) {
      connection->is_writing = false;
      connection->end_writing();
    }
  }

  std::shared_ptr<void> owner_;
  const Backend& backend_;
  std::unique_ptr<SqlAccess> model_;
  Database& database_;
  std::shared_ptr<Connection> reading_, writing_;
};

}  // namespace

std::shared_ptr<Store> attach(librdf_model* model, const StoreTraits& traits, std::shared_ptr<void> owner) {
  const auto has_known_schema = traits.sql->has_known_schema;
  if (has_known_schema != nullptr && !has_known_schema(librdf_model_get_storage(model)))
    return std::make_shared<ModelStore<>>(model, traits, std::move(owner));
  return std::make_shared<SqlStore>(model, traits, std::move(owner));
}

std::shared_ptr<Store> open(const std::shared_ptr<StoreAddress>& address, const StoreTraits& traits,
                            bool may_create) {
  const Backend& backend = *traits.sql;
  if (backend.prepare != nullptr && !backend.prepare(*address, may_create)) address->refuse_missing();
  const SigpipeGuard guard;
  redland::Model model;
  // Redland does not wait for SQLite's lock.
  wait_for_lock(address->type(), [&] {
    model = address->open(address->name());
    return model || address->last_error().find("database is locked") == std::string::npos;
  });
  if (!model) address->refuse_unopened();
  return attach(model.get(), traits, address);
}

}  // namespace rasqal_ext::storage::sql
