#include "plugin/engine/remote/offers.h"

#include <algorithm>
#include <utility>

#include "datatypes/vocabulary.h"
#include "plugin/algebra/select_writer.h"

namespace rasqal_ext::engine {
namespace {

using algebra::Pattern;
using algebra::SlotSet;

template <class Form>
bool is(const Pattern* pattern) {
  return pattern->as<Form>() != nullptr;
}

bool is_only_triples(const Pattern* pattern) {
  const auto* join = pattern->as<algebra::Join>();
  return join != nullptr ? std::ranges::all_of(join->parts, is_only_triples) : is<algebra::Match>(pattern);
}

}  // namespace

bool Offers::is_lookup(const Pattern& pattern) const {
  const Pattern& source = source_of(pattern);
  const auto* join = source.as<algebra::Join>();
  return (join != nullptr && std::ranges::any_of(join->parts, is<algebra::Parameters>)) ||
         (is_only_triples(&source) && source.possible.overlaps(request_.substituted));
}

/// Writes the pattern with made-up values, since a run's own are not known yet.
bool Offers::reads_the_store(const Pattern& pattern, const Slots& constants) const {
  std::vector<Value> substituted(request_.logical.names.size());
  for (const Slot slot : constants) substituted[slot] = Value::iri(ns::rdf("nil"));
  const auto no_terms = [](const Pattern&) { return std::vector<Value>(); };
  const std::optional<algebra::WrittenPattern> written =
      write_select(pattern, request_.logical.names, {substituted, request_.pre_bound, no_terms});
  return written && (written->reads_default_graph || written->reads_named_graphs);
}

std::optional<Offer> Offers::offer(const Pattern& pattern, const SlotSet& bound,
                                   std::vector<Waiting>& waiting) {
  const bool is_triples = is_only_triples(&pattern);
  if (!splitter_.is_sendable(pattern) || (is_lookup(pattern) && !is_triples)) return std::nullopt;
  const SlotSet constants = is_triples ? request_.substituted - pattern.certain : request_.substituted;
  if (!reads_the_store(pattern, constants.list())) return std::nullopt;

  std::vector<Call> conditions;
  std::erase_if(waiting, [&](const Waiting& filter) {
    const bool goes_along = !is_blocking(pattern) &&
                            (pattern.certain | constants).includes(SlotSet(filter.condition->arguments)) &&
                            splitter_.can_send(*filter.condition);
    if (goes_along) conditions.push_back(*filter.condition);
    return goes_along;
  });
  // A LIMIT counts the solutions of all keys, and servers tend to narrow a subquery by what it is joined to.
  const bool is_cut = is<algebra::Slice>(&source_of(pattern));
  return Offer{.pattern = conditions.empty() ? pattern : splitter_.filtered(pattern, std::move(conditions)),
               .names = request_.logical.names,
               .pre_bound = request_.pre_bound,
               .keys = is_cut ? Slots() : ((pattern.certain & bound) - constants).list(),
               .constants = constants.list()};
}

}  // namespace rasqal_ext::engine
