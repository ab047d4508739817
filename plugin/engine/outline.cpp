#include "plugin/engine/outline.h"

#include <algorithm>
#include <cmath>

#include "functions/registry.h"

namespace rasqal_ext::engine {

namespace {

std::string rounded(double rows) {
  return std::to_string(static_cast<std::uint64_t>(std::ceil(std::min(rows, 1e18))));
}

}  // namespace

std::string Outline::text() const {
  constexpr std::size_t deepest_indent = 40;
  std::string all;
  for (const Line& line : lines_) {
    all.append(2 * std::min(line.depth, deepest_indent), ' ').append(line.text);
    if (line.rows)
      all += "  [rows: " + std::to_string(*line.rows) + ", estimated: " + rounded(line.estimated_rows) + "]";
    all += '\n';
  }
  return all;
}

void Outline::add_line(const std::string& line) { lines_.push_back({line, depth_}); }

void Outline::add_estimate(double rows, bool is_for_each_row, std::string_view manner) {
  lines_.back().text += "  (about " + rounded(rows) + (is_for_each_row ? " a row" : "") +
                        (manner.empty() ? "" : ", ") + std::string(manner) + ")";
}

std::uint64_t* Outline::counter(double estimated_rows) {
  const auto line =
      std::find_if(lines_.rbegin(), lines_.rend(), [&](const Line& each) { return each.depth <= depth_; });
  if (!is_wanted || line == lines_.rend() || line->depth != depth_ || line->rows) return nullptr;
  line->estimated_rows = estimated_rows;
  line->rows = std::make_unique<std::uint64_t>(0);
  return line->rows.get();
}

std::string Outline::text_of(algebra::Slot slot) const { return " ?" + (*names_)[slot]; }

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
