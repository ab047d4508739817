#include "plugin/documents/sparql/row_builder.h"

#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::sparql {

RowBuilder::RowBuilder(std::span<const std::string> variables, std::string blank_prefix, Sink sink)
    : width_(variables.size()), blank_prefix_(std::move(blank_prefix)), sink_(sink), cells_(width_) {
  for (std::size_t column = 0; column < width_; ++column) columns_.emplace(variables[column], column);
  check_invariant(columns_.size() == width_, "no variable is asked for twice");
}

Value RowBuilder::blank(std::string_view label) {
  if (label.empty()) throw BadResults("a blank node has no label");
  const std::size_t number =
      blank_numbers_.try_emplace(std::string(label), blank_numbers_.size()).first->second;
  return Value::blank(blank_prefix_ + std::to_string(number));
}

Value RowBuilder::literal(std::string_view lexical, std::string_view datatype, std::string_view language) {
  if (language.find("--") != std::string_view::npos) throw BadResults(directions_unsupported);
  if (!language.empty() || datatype.empty()) return Value::lang_string(lexical, language);
  return Value::literal(lexical, datatype);
}

void RowBuilder::bind(std::string_view variable, Value term) {
  const auto column = columns_.find(absl::string_view(variable.data(), variable.size()));
  if (column == columns_.end()) return;
  Value& cell = cells_[(ended_ * width_) + column->second];
  if (cell.is_bound()) throw BadResults("a row binds ?" + excerpt(variable) + " twice");
  cell = std::move(term);
}

void RowBuilder::end_row() {
  ++ended_;
  cells_.resize(cells_.size() + width_);
}

bool RowBuilder::deliver() {
  const std::size_t count = std::exchange(ended_, 0);
  for (std::size_t row = 0; row < count; ++row) {
    current_budget().tick();
    ++delivered_;
    is_in_sink_ = true;
    const bool wants_more = sink_(std::span(cells_).subspan(row * width_, width_));
    is_in_sink_ = false;
    if (!wants_more) return false;
  }
  cells_.erase(cells_.begin(), cells_.end() - static_cast<std::ptrdiff_t>(width_));
  return true;
}

}  // namespace rasqal_ext::documents::sparql
