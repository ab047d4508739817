#include "plugin/languages/versa/refinement.h"

#include <algorithm>
#include <limits>

#include "plugin/languages/versa/flags.h"

namespace rasqal_ext::languages::versa {
namespace {

using Constants = std::span<const Phrase>;

/// Rasqal's slice holds an int.
constexpr double largest_count = std::numeric_limits<int>::max();

std::optional<bool> is_set(Constants constants, std::size_t index, const Flag& flag) {
  return index < constants.size() ? flag.read(constants[index].constant) : false;
}

std::optional<Refinement> ordered(Constants constants, std::optional<bool> is_descending, std::size_t key,
                                  algebra::Window window) {
  const std::optional<bool> is_by_number = is_set(constants, 0, by_number);
  if (!is_by_number || !is_descending || constants.size() > key + 1) return std::nullopt;
  const Refinement::Ordering ordering{*is_by_number, *is_descending,
                                      key < constants.size() ? &constants[key] : nullptr};
  return Refinement{{}, ordering, window};
}

std::optional<Refinement> cut(std::string_view name, Constants constants) {
  const auto is_count = [](const Phrase& count) {
    return count.constant.as_number() >= 0 && count.constant.as_number() < largest_count;
  };
  if (!std::ranges::all_of(constants, is_count)) return std::nullopt;
  const auto count = [&](std::size_t index) {
    return index < constants.size() ? static_cast<std::uint64_t>(constants[index].constant.as_number()) : 1;
  };
  const auto only = [](algebra::Window window) { return Refinement{.window = window}; };
  if (name == "head" && constants.size() <= 1) return only({0, count(0)});
  if (name == "rest" && constants.size() <= 1) return only({count(0)});
  if (name == "slice" && constants.size() == 1) return only({count(0)});
  if (name == "slice" && constants.size() == 2)
    return only({count(0), std::max(count(0), count(1)) - count(0)});
  return std::nullopt;
}

}  // namespace

std::optional<Refinement> refinement_of(const Phrase& phrase) {
  if (phrase.form != Phrase::Form::Call || phrase.operands.empty()) return std::nullopt;
  const Constants constants = std::span(phrase.operands).subspan(1);
  const auto is_constant = [](const Phrase& operand) { return operand.form == Phrase::Form::Constant; };
  if (!std::ranges::all_of(constants, is_constant)) return std::nullopt;
  const std::string_view name = phrase.name;
  if (name == "filter" && !constants.empty()) return Refinement{constants};
  if (name == "sort") return ordered(constants, is_set(constants, 1, descending), 2, {});
  if (name == "max" || name == "min") return ordered(constants, name == "max", 1, {0, 1});
  return cut(name, constants);
}

}  // namespace rasqal_ext::languages::versa
