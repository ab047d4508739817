#include <limits>

#include "datatypes/rebound.h"
#include "datatypes/userinfo.h"
#include "plugin/engine/delegation.h"
#include "plugin/engine/planner/planner.h"
#include "plugin/engine/remote/sending.h"
#include "plugin/engine/remote/service.h"

namespace rasqal_ext::engine {
namespace {

constexpr std::size_t rows_gathered_for_an_endpoint = 1000;
constexpr std::size_t rows_gathered_for_a_service = 100'000;

}  // namespace

bool Planner::add_sent(const Pattern& pattern, PipelineBuilder& builder, Requirements required) {
  // A filter may be what was declined.
  std::vector<Waiting> no_filters;
  std::optional<Offer> offer =
      offers_->offer(pattern, builder.maybe, is_in_fallback_ ? no_filters : builder.waiting);
  if (!offer) return false;
  // DISTINCT gives the same for each row's keys alone, if they are all that it shares with the row.
  const auto* distinct = pattern.as<algebra::Distinct>();
  const bool is_narrowed = distinct != nullptr && pattern.certain.includes(pattern.possible & builder.maybe);
  offer->looks_up_locally = is_narrowed || !is_hashed(pattern, builder);
  PipelineBuilder local = builder.branch();
  local.outer = nullptr;
  {
    const Rebound fallback(is_in_fallback_, true);
    const Rebound unprinted(outline_.is_wanted, false);
    is_narrowed ? add_form(*distinct, pattern, local, required) : add_here(offer->pattern, local, required);
  }
  Delivery delivery = required.values_only ? Delivery::StreamedValues : Delivery::Streamed;
  if (builder.repeats || !builder.maybe.empty() || !request_.bound_arguments.empty())
    delivery = Delivery::Kept;
  outline_.add(offer->keys.empty() ? "ask the endpoint for" : "ask the endpoint, given",
               offer->keys.empty() ? pattern.possible.list() : offer->keys);
  add_remote(send_to_endpoint(*offer, delivery, local.pipeline, kept_tables_++), SlotSet(offer->keys),
             rows_gathered_for_an_endpoint, builder);
  builder.binds(pattern);
  return true;
}

void Planner::add_remote(std::unique_ptr<RemoteJoin> join, const SlotSet& keys, std::size_t most_rows,
                         PipelineBuilder& builder) {
  PipelineBuilder& source = builder.source_of(keys);
  if (!keys.empty() && source.repeats && std::exchange(source.last, nullptr) != nullptr)
    append(source, gather(source.pipeline, source.maybe.list(), *join, most_rows));
  append(builder, std::move(join));
}

void Planner::add_form(const algebra::Remote& service, const Pattern&, PipelineBuilder& builder,
                       Requirements) {
  SlotSet keys = service.answered & builder.maybe;
  Operand shown = service.endpoint;
  if (!shown.is_variable()) shown.constant = Value::iri(without_userinfo(shown.constant.text()));
  outline_.add("service", shown, keys.empty() ? "" : ", given", keys.list());
  std::unique_ptr<RemoteJoin> join =
      join_service(service, slot_of(service.endpoint), keys.list(), request_.options.explains);
  if (!keys.empty() && service.endpoint.is_variable()) keys.add(service.endpoint.slot);
  // A silent failure must count for all rows, so none may go on before the last batch is answered.
  const std::size_t most_rows = service.silent       ? std::numeric_limits<std::size_t>::max()
                                : builder.is_limited ? rows_gathered_for_an_endpoint
                                                     : rows_gathered_for_a_service;
  add_remote(std::move(join), keys, most_rows, builder);
}

void Planner::add_delegated(std::span<const Pattern* const> matches, PipelineBuilder& builder) {
  outline_.add("one join in the store, or else");
  const Pipeline local = nested(builder.branch(), [&](PipelineBuilder& inner) {
    inner.waiting = builder.waiting;
    for (const Pattern* match : matches) add(*match, inner);
  });
  std::vector<std::array<Slot, 3>> triples;
  for (const Pattern* match : matches) {
    triples.push_back(slots_of(*match->as<algebra::Match>()));
    builder.binds(*match);
  }
  append(builder, delegate_join(triples, builder.is_limited, local));
  add_ready_filters(builder);
}

}  // namespace rasqal_ext::engine
