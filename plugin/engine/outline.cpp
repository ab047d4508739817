#include "plugin/engine/outline.h"

#include <algorithm>
#include <cmath>

#include "functions/registry.h"

namespace rasqal_ext::engine {

void Outline::add_line(const std::string& line) {
  constexpr std::size_t deepest_indent = 40;
  text_.append(2 * std::min(depth_, deepest_indent), ' ').append(line) += '\n';
}

void Outline::add_estimate(double rows, bool is_for_each_row) {
  const auto whole = static_cast<std::uint64_t>(std::ceil(std::min(rows, 1e18)));
  text_.insert(text_.size() - 1, "  (about " + std::to_string(whole) + (is_for_each_row ? " a row)" : ")"));
}

std::string Outline::text_of(algebra::Slot slot) const { return " ?" + names_[slot]; }

std::string Outline::text_of(const algebra::Operand& operand) const {
  if (operand.is_variable()) return text_of(operand.slot);
  return " " +
         (operand.constant.is(Kind::Iri) ? short_name(operand.constant.text()) : to_turtle(operand.constant));
}

std::string Outline::text_of(const algebra::Call& call) const {
  return (call.function ? " " + call.name + " of" : "") + text_of(call.arguments);
}

std::string Outline::text_of(const algebra::Order::Key& key) const {
  return text_of(key.value) + (key.descending ? " descending" : "");
}

}  // namespace rasqal_ext::engine
