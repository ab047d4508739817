#pragma once

#include <chrono>
#include <deque>
#include <exception>
#include <memory>

#include "plugin/host/data_source.h"

namespace rasqal_ext::host {

/// One run of a prepared query, which makes Rasqal's rows some at a time.
class Run final : private RowWriter {
 public:
  /// Runs until the first rows are there, so that most failures are thrown from here.
  Run(rasqal_query* query, DataOrigin origin);
  ~Run() override;
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// Null after the last. A failure is thrown once the rows before it have been taken.
  redland::OwnedRow next_row();
  rasqal_query* query() const { return query_.get(); }
  bool is_update() const;
  bool is_text() const { return state_.request->signature().is_text; }
  /// Those that a SHACL request has found, once all rows are taken.
  std::size_t violations() const { return violations_; }
  /// An update on files answers with its default graph alone, unless this is called first.
  void give_named_graphs() { gives_named_graphs_ = true; }
  const Prefixes& prefixes_of_data() const { return options_.loader->prefixes(); }

 private:
  using Clock = std::chrono::steady_clock;

  void body();
  engine::Bindings bindings() const;
  void fill_batch();
  redland::OwnedRow take_row();

  /// To Rasqal, `true` is one row.
  void boolean(bool truth) override;
  void begin(std::span<const std::string> /*columns*/) override {}
  bool row(std::span<const Value> values) override;
  void end() override {}

  redland::OwnedQuery query_;
  QueryState& state_;
  DataOrigin origin_;
  connection::RequestOptions options_;
  Budget budget_;
  bool gives_named_graphs_ = !is_update();
  /// While the body runs.
  const connection::RequestRun* request_run_ = nullptr;
  std::deque<redland::OwnedRow> batch_;
  std::size_t batch_size_ = 16;
  std::int64_t batch_bytes_ = 0;
  bool is_abandoned_ = false;
  std::size_t violations_ = 0;
  Clock::duration suspended_{};
  std::exception_ptr failure_;
  std::unique_ptr<connection::Coroutine> coroutine_;
};

}  // namespace rasqal_ext::host
