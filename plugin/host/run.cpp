#include "plugin/host/run.h"

#include <algorithm>
#include <cstdio>
#include <utility>

#include "plugin/host/failed_output.h"
#include "plugin/languages/shacl/shacl.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host {
namespace {

using redland::fields;

constexpr std::size_t largest_batch = 512;
/// What Rasqal allocates for a literal, beside its text.
constexpr std::size_t literal_bytes = sizeof(rasqal_literal) + 64;

redland::OwnedQuery share(rasqal_query* query) {
  ++fields(query).references;
  return redland::OwnedQuery{query};
}

/// Null unless the application has given the world a prefix for blank nodes, or a handler.
BlankLabeller labeller_of(rasqal_world* world) {
  const redland::World::BlankLabels& chosen = fields(world).blank_labels;
  if (chosen.prefix == nullptr && chosen.handler == nullptr) return nullptr;
  return [world] {
    const redland::Text label{redland::rasqal_world_generate_bnodeid(world, nullptr)};
    if (!label) throw Failure("the application's handler gave no label for a blank node");
    return std::string(redland::chars(label.get()));
  };
}

}  // namespace

Run::Run(rasqal_query* query, DataOrigin origin)
    : query_(share(query)),
      state_(*state_of(query)),
      origin_(origin),
      options_(state_.world->request_options(fields(query).features[RASQAL_FEATURE_NO_NET] != 0)),
      budget_(state_.world->settings.limits, &state_.cancelled),
      coroutine_(state_.world->connection().new_coroutine(budget_, [this] { body(); })) {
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

bool Run::is_update() const { return state_.request->signature().form == languages::Signature::Form::Update; }

redland::OwnedRow Run::next_row() {
  redland::OwnedRow row = take_row();
  if (!row || gives_named_graphs_ || fields(row.get()).size <= 3) return row;
  // The named graphs come last.
  log_warning(fields(query()).world, "the named graphs are left out; only trig, nquads and jsonld show them",
              {}, nullptr);
  return nullptr;
}

redland::OwnedRow Run::take_row() {
  if (batch_.empty() && coroutine_) {
    if (host_is_roqet()) require_reader_of_output();
    fill_batch();
  }
  if (batch_.empty()) {
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    return nullptr;
  }
  redland::OwnedRow row = std::move(batch_.front());
  batch_.pop_front();
  return row;
}

/// Those of rasqal_ext_query_bind, and then those of rasqal_query_set_variable2.
engine::Bindings Run::bindings() const {
  engine::Bindings all = state_.bindings;
  const languages::Request& request = *state_.request;
  for (const rasqal_variable* variable :
       redland::items<rasqal_variable>(rasqal_query_get_all_variable_sequence(query()))) {
    if (variable->value == nullptr) continue;
    const std::string name = redland::chars(variable->name);
    // Stock Rasqal's source of files overwrites the value. Other sources look it up.
    const bool is_overwritten =
        origin_ == DataOrigin::Files && std::ranges::count(request.signature().matched_variables, name) != 0;
    if (!is_overwritten && request.has_variable(name) &&
        std::ranges::count(all, name, &engine::Bindings::value_type::first) == 0)
      all.emplace_back(name, redland::to_value(variable->value));
  }
  return all;
}

void Run::body() {
  World& world = *state_.world;
  const redland::Query& own = fields(query());
  const languages::Request& request = *state_.request;
  const Clock::time_point started = Clock::now();
  DataSource data(query(), origin_, options_);
  connection::RequestOptions options = options_;
  options.default_context = data.default_context();
  options.from = data.from_clause();
  options.blank_labeller = labeller_of(own.world);
  if (own.has_random_seed != 0)
    options.random_seed = static_cast<unsigned>(own.features[RASQAL_FEATURE_RAND_SEED]);
  connection::RequestRun run(world.connection(), data.store(), request.signature(), request.script(),
                             options);
  request_run_ = &run;
  data.add_to(run.execution());
  const Clock::time_point loaded = Clock::now();

  // The application may bind other values while the result is open.
  const engine::Bindings given = bindings();
  run.answer(request,
             {.bindings = &given, .window = window_of(query()), .distinct = changed_distinct(query())},
             *this);
  violations_ = run.execution().attachments().get<languages::shacl::Verdict>().violations;

  if (!world.settings.time) return;
  using Milliseconds = std::chrono::duration<double, std::milli>;
  const Clock::duration loading = run.execution().time_spent_loading();
  std::fprintf(stderr, "roqet-ext: load %.1f ms, query %.1f ms\n",
               Milliseconds(loaded - started + loading).count(),
               Milliseconds(Clock::now() - loaded - loading - suspended_).count());
}

void Run::boolean(bool truth) {
  // The run ends without a pause, which frees the store while the application keeps the answer.
  batch_size_ = largest_batch;
  if (truth) row({});
}

bool Run::row(std::span<const Value> values) {
  if (is_abandoned_) return false;
  rasqal_world* world = fields(query()).world;
  redland::OwnedRow row{redland::made(rasqal_new_row_for_size(world, static_cast<int>(values.size())))};
  std::size_t bytes = literal_bytes;
  for (std::size_t column = 0; column < values.size(); ++column) {
    const rasqal_literal* literal = fields(row.get()).values[column] =
        redland::to_literal(world, values[column]).release();
    if (literal != nullptr)
      bytes +=
          literal_bytes + (values[column].is(Kind::Iri) ? values[column].text().size() : literal->string_len);
  }
  batch_bytes_ += static_cast<std::int64_t>(bytes);
  budget_.charge_memory(static_cast<std::int64_t>(bytes));
  batch_.push_back(std::move(row));
  // A store must not stay locked while the application does as it likes.
  if (batch_.size() < batch_size_ || request_run_->is_writing()) return true;
  budget_.charge_memory(-std::exchange(batch_bytes_, 0));
  batch_size_ = std::min(2 * batch_size_, largest_batch);
  const Clock::time_point paused = Clock::now();
  coroutine_->suspend();
  suspended_ += Clock::now() - paused;
  if (!is_abandoned_) budget_.poll();
  return !is_abandoned_;
}

}  // namespace rasqal_ext::host
