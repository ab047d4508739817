#include "ldscript/values/candidate_set.h"

#include <algorithm>
#include <cmath>

#include "datatypes/hash.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/moment.h"
#include "datatypes/operators.h"

namespace rasqal_ext::ldscript {
namespace {

/// Two numbers are compared in the later of their types, so a number has a key for each type that it can
/// meet.
constexpr Kind number_types[] = {Kind::Decimal, Kind::Float, Kind::Double};

Kind type_of(const Value& number) { return std::max(number.kind(), Kind::Decimal); }

std::size_t number_key(const Value& number, Kind candidate_type, Kind wanted_type) {
  const Kind common = std::max(candidate_type, wanted_type);
  const std::size_t hash = common == Kind::Decimal ? identity_hash(number)
                           : common == Kind::Float ? std::hash<float>()(to_float(number))
                                                   : std::hash<double>()(to_double(number));
  return combine_hashes(static_cast<std::size_t>(candidate_type) << 8 | static_cast<std::size_t>(common),
                        hash);
}

std::size_t key_of(const Value& term) {
  return term.is(Kind::Opaque) ? term_hash(term) : equality_hash(term).value_or(0);
}

bool is_date(const Value& value) { return value.is_moment() && !parts_of(value.kind()).time; }

}  // namespace

CandidateSet::CandidateSet(std::vector<Value> candidates) : owned_(std::move(candidates)) {
  by_hash_.reserve(owned_.size());
  for (const Value& candidate : owned_) add(candidate.borrowed());
}

void CandidateSet::add(const Value& candidate) {
  if (std::ranges::find(one_of_each_kind_, candidate.kind(), &Value::kind) == one_of_each_kind_.end())
    one_of_each_kind_.push_back(candidate);
  if (candidate.is(Kind::Opaque)) of_unknown_value_.push_back(candidate);
  if (is_date(candidate)) dates_[candidate.moment().zone ? 1 : 0].push_back(candidate);
  if (!candidate.is_numeric()) {
    by_hash_[key_of(candidate)].push_back(candidate);
  } else if (!candidate.is_floating() || !std::isnan(candidate.floating())) {
    for (const Kind type : number_types) {
      if (type >= type_of(candidate))
        by_hash_[number_key(candidate, type_of(candidate), type)].push_back(candidate);
    }
  }
}

Value CandidateSet::contains(const Value& wanted) const {
  Value verdict = Value::boolean(false);
  const auto is_in = [&](const Group& group) {
    if (group.size() > 1) current_budget().tick(std::ssize(group));
    return std::ranges::any_of(group, [&](const Value& candidate) {
      const Value same = equal(wanted, candidate);
      if (!same.is_bound()) verdict = same;
      return same.is_bound() && same.truth();
    });
  };
  const auto is_under = [&](std::size_t key) {
    const auto group = by_hash_.find(key);
    return group != by_hash_.end() && is_in(group->second);
  };
  const auto is_among_numbers = [&](Kind type) {
    return is_under(number_key(wanted, type, type_of(wanted)));
  };

  if (wanted.is_container()) return verdict;
  if (wanted.is_numeric() ? std::ranges::any_of(number_types, is_among_numbers) : is_under(key_of(wanted)))
    return Value::boolean(true);
  // An application's datatype may make different terms equal.
  if (wanted.is(Kind::Opaque) && find_custom_datatype(wanted.datatype_iri()) != nullptr &&
      is_in(of_unknown_value_)) {
    return Value::boolean(true);
  }
  // What is left can only be an error. A date may or may not be one that differs in having a timezone.
  if (wanted.is(Kind::Opaque) || !of_unknown_value_.empty()) is_in(one_of_each_kind_);
  if (is_date(wanted)) is_in(dates_[wanted.moment().zone ? 0 : 1]);
  return verdict;
}

}  // namespace rasqal_ext::ldscript
