#include "plugin/engine/join_table.h"

#include <utility>

namespace rasqal_ext::engine {

void JoinTable::add(IdRow solution) {
  if (size_ + 1 == no_solution) throw LimitExceeded("a subquery has more than 2^32 solutions");
  for (std::size_t column = 0; column < solution.size(); ++column) {
    if (solution[column] == no_term) has_gaps_[column] = true;
  }
  cells_.insert(cells_.end(), solution.begin(), solution.end());
  ++size_;
}

const JoinTable::Index& JoinTable::index_on(const Columns& columns) {
  const auto [entry, is_new] = indexes_.try_emplace(columns, columns.size());
  Index& index = entry->second;
  if (!is_new) return index;
  index.next_with_same_key.resize(size_);
  for (std::uint32_t number = size_; number-- > 0;) {
    Ids key;
    for (const std::uint32_t column : columns) key.push_back(solution(number)[column]);
    const auto [key_number, is_new_key] = index.keys.insert(key);
    if (is_new_key) index.first_with_key.push_back(no_solution);
    index.next_with_same_key[number] = std::exchange(index.first_with_key[key_number], number);
  }
  return index;
}

bool JoinTable::probe(const TermId* row, IdSink visit) {
  Columns columns;
  Columns with_gaps;  // places in the key
  Ids key;
  for (std::uint32_t column = 0; column < slots_.size(); ++column) {
    if (row[slots_[column]] == no_term || (has_gaps_[column] && with_gaps.size() == most_keys_with_gaps))
      continue;
    if (has_gaps_[column]) with_gaps.push_back(static_cast<std::uint32_t>(key.size()));
    columns.push_back(column);
    key.push_back(row[slots_[column]]);
  }
  const Index& index = index_on(columns);
  // A solution agrees with the row where it has the same term or none, so each choice of gaps has a chain.
  Columns heads{index.first_with(key)};
  for (unsigned gaps = 1; gaps < 1U << with_gaps.size(); ++gaps) {
    Ids gapped = key;
    for (std::size_t place = 0; place < with_gaps.size(); ++place) {
      if ((gaps >> place & 1U) != 0) gapped[with_gaps[place]] = no_term;
    }
    heads.push_back(index.first_with(gapped));
  }
  while (true) {
    std::uint32_t& first = *std::ranges::min_element(heads);
    if (first == no_solution) return true;
    if (!visit(solution(std::exchange(first, index.next_with_same_key[first])))) return false;
  }
}

}  // namespace rasqal_ext::engine
