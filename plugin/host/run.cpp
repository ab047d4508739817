#include "plugin/host/run.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <utility>

#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

using languages::Signature;
using redland::fields;

constexpr std::size_t largest_batch = 512;

std::string why_read_only(const Settings& settings, const Signature& signature) {
  if (settings.sandbox) return "the sandbox allows no updates";
  return signature.may_update ? "" : "this language is read-only; updates run as sparql11-update or ldscript";
}

ldscript::RunOptions run_options(World& world, const Signature& signature,
                                 std::optional<std::uint64_t> random_seed) {
  syntax::Prefixes prefixes = signature.predeclared_prefixes;
  prefixes.insert(prefixes.end(), signature.prefixes.begin(), signature.prefixes.end());
  return {signature.base_iri,
          std::move(prefixes),
          random_seed,
          world.settings.trace_errors,
          [&world](const std::string& message, Place place) { world.warn(message, place); },
          world.settings.sandbox};
}

redland::OwnedQuery share(rasqal_query* query) {
  ++fields(query).references;
  return redland::OwnedQuery{query};
}

}  // namespace

Activation::Activation(World& world, std::shared_ptr<storage::Store> store, const Signature& signature,
                       const ldscript::Script* script, const Options& options)
    : session(std::move(store), options.default_context, why_read_only(world.settings, signature)),
      execution(current_budget(),
                {world.machinery().private_world, world.machinery().library, *world.machinery().queries,
                 session, world.reach(options.no_network), options.from_loads_documents},
                script, run_options(world, signature, options.random_seed)) {}

Run::Run(rasqal_query* query, DataOrigin origin, algebra::Window window)
    : query_(share(query)),
      state_(*state_of(query)),
      origin_(origin),
      window_(window),
      budget_(state_.world->settings.limits, &state_.cancelled),
      coroutine_(state_.world->new_coroutine(budget_, [this] { body(); })) {
  state_.cancelled = false;
  fill_batch();
  if (failure_) std::rethrow_exception(failure_);
}

Run::~Run() {
  is_abandoned_ = true;
  while (coroutine_) fill_batch();
}

void Run::fill_batch() {
  try {
    coroutine_->resume();
    state_.world->log_warnings(fields(query()).base_uri);
  } catch (...) {
    failure_ = std::current_exception();
  }
  if (coroutine_->has_ended()) coroutine_.reset();
}

redland::OwnedRow Run::next_row() {
  if (batch_.empty() && coroutine_) fill_batch();
  if (batch_.empty()) {
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return nullptr;
  }
  redland::OwnedRow row = std::move(batch_.front());
  batch_.pop_front();
  return row;
}

void Run::body() {
  World& world = *state_.world;
  const redland::Query& own = fields(query());
  const languages::Request& request = *state_.request;
  const Clock::time_point started = Clock::now();
  DataSource data(query(), origin_);
  Activation::Options options{data.default_context(), own.features[RASQAL_FEATURE_NO_NET] != 0,
                              origin_ == DataOrigin::Files};
  if (own.has_random_seed != 0)
    options.random_seed = static_cast<unsigned>(own.features[RASQAL_FEATURE_RAND_SEED]);
  Activation activation(world, data.store(), request.signature(), request.script(), options);
  data.add_files_beside_store(activation.execution);
  const Clock::time_point loaded = Clock::now();

  run_request(activation.execution);
  activation.session.commit();

  if (!world.settings.time) return;
  using Milliseconds = std::chrono::duration<double, std::milli>;
  const Clock::duration loading = activation.execution.time_spent_loading();
  std::fprintf(stderr, "roqet-ext: load %.1f ms, query %.1f ms\n",
               Milliseconds(loaded - started + loading).count(),
               Milliseconds(Clock::now() - loaded - loading - suspended_).count());
}

void Run::run_request(engine::Execution& execution) {
  const languages::Request& request = *state_.request;
  const engine::Bindings bindings = state_.bindings;
  for (const auto& [name, value] : bindings) {
    if (!request.has_variable(name)) throw Failure("the query has no variable ?" + name + " to bind");
  }
  if (request.script() != nullptr) execution.context().publish(*request.script());

  const storage::Session& session = execution.environment().session;
  const algebra::Window window = request.signature().applies_window ? algebra::Window{} : window_;
  std::uint64_t seen = 0;
  request.run(execution, {{}, &bindings, window_}, [&](Arguments values) {
    if (++seen <= window.offset) return true;
    return window.limit != 0U && add_row(values, session) && window.limit != seen - window.offset;
  });
  if (request.signature().form != Signature::Form::Update) return;
  if (origin_ != DataOrigin::Files) {
    add_row({}, session);
    return;
  }
  execution.environment().session.commit();
  const Dictionary& terms = execution.terms();
  execution.current_graph()->for_each({}, [&](const Triple& triple) {
    return add_row(std::array{terms[triple[0]], terms[triple[1]], terms[triple[2]]}, session);
  });
}

bool Run::add_row(Arguments values, const storage::Session& session) {
  if (is_abandoned_) return false;
  rasqal_world* world = fields(query()).world;
  redland::OwnedRow row{redland::made(rasqal_new_row_for_size(world, static_cast<int>(values.size())))};
  for (std::size_t column = 0; column < values.size(); ++column) {
    fields(row.get()).values[column] = redland::to_literal(world, values[column]).release();
  }
  batch_.push_back(std::move(row));
  // The application must not see a store in the middle of a change.
  if (batch_.size() < batch_size_ || session.mark() != 0) return true;
  batch_size_ = std::min(2 * batch_size_, largest_batch);
  const Clock::time_point paused = Clock::now();
  coroutine_->suspend();
  suspended_ += Clock::now() - paused;
  if (!is_abandoned_) budget_.poll();
  return !is_abandoned_;
}

}  // namespace rasqal_ext::host
