#pragma once

#include <exception>
#include <memory>
#include <string>

#include "plugin/database/connection_pool.h"
#include "plugin/database/data.h"

namespace rasqal_ext::database {

/// Throws the exception that is being handled again, as an Error. A plain Failure becomes one of `kind`, and
/// its place is in `text`.
[[noreturn]] void rethrow_as_error(Error::Kind kind, std::string_view text = {});

/// What a request needs, beside its connection.
struct Job {
  Data& data;
  /// The answer adds `warn` and `loader`.
  connection::RequestOptions options;
  documents::LoadSettings loading;
  std::function<std::unique_ptr<const languages::Request>(languages::CompileContext)> prepare;
  /// After the request's own.
  Prefixes output_prefixes;
  /// Hears of a request that has ended well.
  std::function<void(const languages::Request&, const documents::RdfLoader&)> keep;
};

/// Prepares and runs a job in a coroutine, which pauses whenever it has written enough.
class RunningAnswer final : public Answer {
 public:
  /// Prepares it, and throws what that throws.
  RunningAnswer(ConnectionPool::Lease lease, Job job);
  ~RunningAnswer() override;
  RunningAnswer(const RunningAnswer&) = delete;
  RunningAnswer& operator=(const RunningAnswer&) = delete;

  Form form() const override { return form_; }
  void write_as(Output output) override { output_ = std::move(output); }
  std::string_view read() override;
  bool has_ended() const override { return coroutine_->has_ended(); }

 private:
  void resume();
  void body();
  void run(const languages::Request& request);
  void pause();

  ConnectionPool::Lease lease_;
  Job job_;
  Budget budget_;
  Form form_ = Form::Nothing;
  Output output_;
  std::string piece_;
  bool is_abandoned_ = false;
  std::unique_ptr<connection::Coroutine> coroutine_;
};

}  // namespace rasqal_ext::database
