#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/results/row_writer.h"
#include "plugin/connection/coroutine.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/request.h"

/// Running requests, with no need of Rasqal's queries or results.
namespace rasqal_ext::connection {

/// What one request may do, and how it sees its store.
struct RequestOptions {
  Rights rights;
  Limits limits;
  ldscript::Warn warn = [](const std::string&, Place) {};
  TermId default_context = every_context;
  /// A store in which it loads is only a copy of files, so there an update answers with the dataset.
  engine::FromClause from = engine::FromClause::Chooses;
  /// A script then keeps other writers out from its start, as an update does.
  bool expects_changes = false;
  bool trace_errors = false;
  std::optional<std::uint64_t> random_seed;
  /// For a request that cannot update. What an update stores needs a label that is new to the store.
  BlankLabeller blank_labeller;
  /// Null for one with the usual settings.
  std::shared_ptr<documents::RdfLoader> loader;
};

/// The functions and front ends that requests share. One thread uses it at a time; threads that have one
/// each may share an IndexedStore.
class Connection {
 public:
  explicit Connection(const engine::PlanOptions& planning = {});
  ~Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  /// Prepares and runs a text, on the plugin's stack and within the options' limits.
  void execute(std::string_view language, std::string_view text, const std::shared_ptr<storage::Store>& store,
               const RequestOptions& options, RowWriter& writer);

  /// A body that runs on the plugin's stack, within the budget. All that follows belongs inside one.
  std::unique_ptr<Coroutine> new_coroutine(Budget& budget, std::function<void()> body);

  languages::CompileContext compile_context(const RequestOptions& options);
  redland::PrivateWorld& private_world() { return parts_->private_world; }
  engine::Engine& engine() { return parts_->engine; }
  ldscript::QueryCompiler& queries() { return *parts_->queries; }
  ldscript::Library& library() { return parts_->library; }

  CustomDatatypes datatypes;

 private:
  struct Parts {
    explicit Parts(const engine::PlanOptions& planning);

    redland::PrivateWorld private_world;
    engine::Engine engine;
    std::unique_ptr<ldscript::QueryCompiler> queries;
    ldscript::Library library;
  };

  std::unique_ptr<Stack> spare_stack_;
  std::unique_ptr<Parts> parts_;
};

/// One run of one request on one store.
class RequestRun {
 public:
  /// Takes the snapshot, and for an update the write lock.
  RequestRun(Connection& connection, const std::shared_ptr<storage::Store>& store,
             const languages::Signature& signature, const ldscript::Script* script,
             const RequestOptions& options);

  engine::Execution& execution() { return execution_; }
  /// Rows that come while this holds may yet be taken back, and other writers are waiting.
  bool is_writing() const { return session_.is_writing(); }

  /// A graph is rows of three terms, and a fourth if they are in a named graph. The changes are saved before
  /// the writer hears of the end.
  void answer(const languages::Request& request, const engine::Invocation& invocation, RowWriter& writer);

 private:
  /// The default graph comes first.
  void write_dataset(RowWriter& writer);

  std::shared_ptr<documents::RdfLoader> loader_;
  storage::Session session_;
  engine::Execution execution_;
};

}  // namespace rasqal_ext::connection
