#include "plugin/connection/row_speller.h"

#include <absl/container/inlined_vector.h>

#include <algorithm>

namespace rasqal_ext::connection {

RowSpeller::RowSpeller(const storage::StoredSpellings* spellings, const languages::Signature& signature,
                       const engine::Bindings& bindings)
    : spellings_(spellings) {
  if (spellings == nullptr) return;
  if (signature.form != languages::Signature::Form::Select) {
    sources_ = {{}, {}, {Source{{.column = 0}, {.column = 1}}}, {}};
    return;
  }
  const std::vector<std::string>& columns = signature.columns;
  const auto operand = [&](const syntax::Term& term) {
    if (const auto column = std::ranges::find(columns, term.variable); column != columns.end())
      return Operand{.column = static_cast<std::size_t>(column - columns.begin())};
    const auto bound = std::ranges::find(bindings, term.variable, &engine::Bindings::value_type::first);
    return Operand{.constant = bound != bindings.end() ? bound->second : term.constant};
  };
  for (const languages::Origins& origins : signature.origins) {
    std::vector<Source>& sources = sources_.emplace_back();
    for (const auto& [subject, predicate] : origins)
      sources.push_back({operand(subject), operand(predicate)});
  }
  sources_.resize(columns.size(), {Source{}});
}

Arguments RowSpeller::respell(Arguments row) {
  row_.assign(row.begin(), row.end());
  for (std::size_t column = 0; column < row.size(); ++column) {
    absl::InlinedVector<storage::StoredSpellings::Place, 2> places;
    for (const auto& [subject, predicate] : sources_[column])
      places.push_back({subject.in(row), predicate.in(row)});
    if (!places.empty()) row_[column] = spellings_->spelled(row[column], places);
  }
  return row_;
}

}  // namespace rasqal_ext::connection
