#include "plugin/database/running_answer.h"

#include <optional>
#include <ranges>

#include "datatypes/diagnostics.h"
#include "datatypes/rebound.h"
#include "ldscript/syntax/source_text.h"
#include "plugin/database/output.h"

namespace rasqal_ext::database {
namespace {

using languages::Signature;

constexpr std::size_t piece_size = 64 << 10;

Error error_of(const Failure& failure, Error::Kind kind, std::string_view text) {
  const auto [line, column] = failure.place();
  std::string place = failure.source();
  if (line > 0) place.append(place.empty() ? "" : ", ").append(documents::describe(failure.place()));
  Error error(kind, place.empty() ? failure.what() : place + ": " + failure.what());
  if (!failure.source().empty()) return error;
  error.line = line;
  error.column = column;
  const Place end = syntax::PlaceCounter(text).advance_to(text.find_last_not_of(" \t\r\n") + 1);
  error.is_incomplete = kind == Error::Kind::Mistake && !text.empty() &&
                        std::pair(line, column) >= std::pair(end.line, end.column);
  return error;
}

Form form_of(const Signature& signature) {
  if (signature.only_defines && signature.form == Signature::Form::Ask) return Form::Nothing;
  if (signature.is_value) return Form::Value;
  if (signature.is_text) return Form::Text;
  switch (signature.form) {
    case Signature::Form::Select: return Form::Rows;
    case Signature::Form::Ask: return Form::Boolean;
    case Signature::Form::Update: return Form::Update;
    default: return Form::Graph;
  }
}

Prefixes output_prefixes(const Signature& signature, const Prefixes& others) {
  // A later declaration outranks an earlier one.
  Prefixes all;
  for (const auto& [name, iri] : std::views::reverse(signature.prefixes))
    documents::add_prefix(all, name, iri);
  for (const auto& [name, iri] : others) documents::add_prefix(all, name, iri);
  for (const auto& [name, iri] : std::views::reverse(signature.predeclared_prefixes))
    documents::add_prefix(all, name, iri);
  return all;
}

}  // namespace

void rethrow_as_error(Error::Kind kind, std::string_view text) {
  try {
    throw;
  } catch (const Error&) {
    throw;
  } catch (const LimitExceeded& failure) {
    throw error_of(failure, Error::Kind::Limit, {});
  } catch (const NotPermitted& failure) {
    throw error_of(failure, Error::Kind::Forbidden, {});
  } catch (const Failure& failure) {
    throw error_of(failure, kind, text);
  } catch (const std::bad_alloc&) {
    throw Error(Error::Kind::Limit, "out of memory");
  } catch (const std::exception& other) {
    throw Error(Error::Kind::Failure, other.what());
  }
}

RunningAnswer::RunningAnswer(ConnectionPool::Lease lease, Job job)
    : lease_(std::move(lease)),
      job_(std::move(job)),
      budget_(job_.options.limits, lease_->caller.cancelled),
      coroutine_(lease_->connection.new_coroutine(budget_, [this] { body(); })) {
  resume();
}

RunningAnswer::~RunningAnswer() {
  is_abandoned_ = true;
  try {
    while (!has_ended()) resume();
  } catch (const std::exception&) {
    return;  // that is how it unwinds
  }
}

std::string_view RunningAnswer::read() {
  piece_.clear();
  try {
    if (!has_ended()) resume();
  } catch (...) {
    rethrow_as_error(Error::Kind::Failure);
  }
  return piece_;
}

void RunningAnswer::resume() {
  const Rebound printing(diagnostic_sink(), &lease_->caller.print);
  coroutine_->resume();
}

void RunningAnswer::pause() {
  if (!is_abandoned_) coroutine_->suspend();
  if (is_abandoned_) throw LimitExceeded("the query was cancelled");
  budget_.poll();
}

void RunningAnswer::body() {
  connection::RequestOptions& options = job_.options;
  options.warn = lease_->warn();
  job_.loading.notify = lease_->caller.warn;
  options.loader = std::make_shared<documents::RdfLoader>(lease_->connection.private_world(), job_.loading,
                                                          options.rights);
  const std::unique_ptr<const languages::Request> request =
      job_.prepare(lease_->connection.compile_context(options));
  form_ = form_of(request->signature());
  pause();
  run(*request);
  if (job_.keep) job_.keep(*request, *options.loader);
}

void RunningAnswer::run(const languages::Request& request) {
  const Signature& signature = request.signature();
  connection::RequestOptions& options = job_.options;
  // Otherwise an update of files would answer with all of them.
  if (form_ == Form::Update) options.from = engine::FromClause::Chooses;
  const bool may_update = signature.may_update && options.rights.has(Right::Update);
  std::optional<WritersQueue::Turn> turn;
  if (may_update) turn.emplace(job_.data.writers());
  connection::RequestRun run(lease_->connection, job_.data.store_for_request(may_update), signature,
                             request.script(), options);
  const auto write = [&](std::string_view text) {
    piece_ += text;
    // A store must not stay locked for as long as a reader likes.
    if (piece_.size() >= piece_size && !run.is_writing()) pause();
  };
  const std::unique_ptr<RowWriter> writer =
      new_writer(form_, output_, lease_->connection.private_world(),
                 {.prefixes = output_prefixes(signature, job_.output_prefixes),
                  .sink = write,
                  .warn = lease_->caller.warn});
  run.answer(request, {}, *writer);
}

}  // namespace rasqal_ext::database
