#pragma once

#include <chrono>
#include <deque>
#include <exception>
#include <memory>

#include "plugin/host/data_source.h"

namespace rasqal_ext::host {

/// The session and the execution of a request on a store, as a world's settings have them.
class Activation {
 public:
  struct Options {
    TermId default_context = storage::every_context;
    bool no_network = false;
    bool from_loads_documents = false;
    std::optional<std::uint64_t> random_seed;
  };

  Activation(World& world, std::shared_ptr<storage::Store> store, const languages::Signature& signature,
             const ldscript::Script* script, const Options& options);

  storage::Session session;
  engine::Execution execution;
};

/// One run of a prepared query, which makes its rows some at a time.
class Run {
 public:
  /// Runs until the first rows are there, so that most failures are thrown from here.
  Run(rasqal_query* query, DataOrigin origin, algebra::Window window);
  ~Run();
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// Null after the last. A failure is thrown once the rows before it have been taken.
  redland::OwnedRow next_row();
  rasqal_query* query() const { return query_.get(); }

 private:
  using Clock = std::chrono::steady_clock;

  void body();
  void run_request(engine::Execution& execution);
  bool add_row(Arguments values, const storage::Session& session);
  void fill_batch();

  redland::OwnedQuery query_;
  QueryState& state_;
  DataOrigin origin_;
  algebra::Window window_;
  Budget budget_;
  std::deque<redland::OwnedRow> batch_;
  std::size_t batch_size_ = 16;
  bool is_abandoned_ = false;
  Clock::duration suspended_{};
  std::exception_ptr failure_;
  std::unique_ptr<Coroutine> coroutine_;
};

}  // namespace rasqal_ext::host
