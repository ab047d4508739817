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
  Ids key;
  for (std::uint32_t column = 0; column < slots_.size(); ++column) {
    if (has_gaps_[column] || row[slots_[column]] == no_term) continue;
    columns.push_back(column);
    key.push_back(row[slots_[column]]);
  }
  const Index& index = index_on(columns);
  const std::optional<std::uint32_t> found = index.keys.find(key);
  for (std::uint32_t number = found ? index.first_with_key[*found] : no_solution; number != no_solution;
       number = index.next_with_same_key[number]) {
    if (!visit(solution(number))) return false;
  }
  return true;
}

}  // namespace rasqal_ext::engine
