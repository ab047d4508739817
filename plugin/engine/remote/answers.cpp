#include "plugin/engine/remote/answers.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "datatypes/hash.h"
#include "datatypes/iri.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/operators.h"
#include "datatypes/sorting.h"
#include "datatypes/sparql_term.h"

namespace rasqal_ext::engine {
namespace {

constexpr std::size_t most_keys_in_a_batch = 500;
constexpr std::size_t most_bytes_in_a_batch = 256 << 10;
constexpr std::uint64_t rows_that_a_request_costs = 100;
constexpr std::uint64_t cost_before_counting = 4000;

/// A server that rounds its replies would not find such a number again. And it may have an IRI with a space,
/// though no query can ask for one.
bool is_joined_here(const Value& term) {
  return term.is_floating() || (term.is(Kind::Iri) && is_absolute_iri(term.text()) && !to_sparql(term));
}

bool binds_the_same_keys(const Ids& a, const Ids& b) {
  return std::ranges::equal(a, b, [](TermId x, TermId y) { return (x == no_term) == (y == no_term); });
}

/// Runs `body`, for an answer that can be done without.
bool succeeds(absl::FunctionRef<void()> body) {
  try {
    body();
    return true;
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure&) {
    return false;
  }
}

}  // namespace

documents::SelectQuery query_of(const algebra::SelectText& text, const std::string& values) {
  const std::string where = values.empty() ? text.where : "{ " + values + text.where + " }";
  return {text.prologue + text.head + text.dataset + " WHERE " + where + text.modifiers, text.names,
          text.limit};
}

RemoteAnswers::RemoteAnswers(algebra::SelectText text, Slots keys, Dictionary& terms, Send send)
    : text_(std::move(text)),
      keys_(std::move(keys)),
      terms_(terms),
      send_(std::move(send)),
      known_keys_(keys_.size()),
      next_count_(cost_before_counting) {}

Ids RemoteAnswers::key_of(const Frame& frame) const {
  Ids key = frame.values_of(keys_);
  std::ranges::replace_if(key, [&](TermId term) { return is_joined_here(terms_[term]); }, no_term);
  return key;
}

std::shared_ptr<JoinTable> RemoteAnswers::find(IdRow key) const {
  if (all_) return all_;
  const std::optional<std::uint32_t> number = known_keys_.find(key);
  return number ? table_of_key_[*number] : nullptr;
}

void RemoteAnswers::remember(IdRow key, std::shared_ptr<JoinTable> table) {
  if (known_keys_.insert(key).second) table_of_key_.push_back(std::move(table));
}

std::shared_ptr<JoinTable> RemoteAnswers::ask(const documents::SelectQuery& query) {
  cost_ += rows_that_a_request_costs;
  auto table = std::make_shared<JoinTable>(text_.slots);
  bool has_blanks = false;
  send_(query, [&](Arguments row) {
    Ids solution;
    for (const Value& term : row) {
      solution.push_back(terms_.intern(term));
      has_blanks |= term.is(Kind::Blank);
    }
    table->add(solution);
    return true;
  });
  replies_with_blanks_ += has_blanks ? 1 : 0;
  return table;
}

bool RemoteAnswers::try_to_fetch_all() {
  return succeeds([&] { fetch_all(); });
}

/// The answer moves one row, and the server need not count beyond the bound.
bool RemoteAnswers::has_fewer_solutions_than(std::uint64_t bound) {
  const std::string text = text_.prologue + "SELECT (COUNT(*) AS ?rasqal_ext_count)" + text_.dataset +
                           " WHERE { " + text_.head + " WHERE " + text_.where + text_.modifiers + " LIMIT " +
                           std::to_string(bound) + " }";
  bool are_fewer = false;
  return succeeds([&] {
           send_({text, {"rasqal_ext_count"}, 1}, [&](Arguments row) {
             are_fewer = row[0].is_small_integer() && std::cmp_less(row[0].small_integer(), bound);
             return true;
           });
         }) &&
         are_fewer;
}

void RemoteAnswers::fetch(std::vector<Ids> keys) {
  sort_without_repeats(keys);
  std::shared_ptr<JoinTable> nothing;
  std::erase_if(keys, [&](const Ids& key) {
    current_budget().tick(4);
    if (find(key)) return true;
    // The server has no blank node of ours, no container and no relative IRI.
    if (std::ranges::all_of(key, [&](TermId term) { return term == no_term || to_sparql(terms_[term]); }))
      return false;
    if (!nothing) nothing = std::make_shared<JoinTable>(text_.slots);
    remember(key, nothing);
    return true;
  });
  if (keys.empty()) return;
  if (std::ranges::all_of(keys.front(), [](TermId term) { return term == no_term; })) return fetch_all();
  cost_ += keys.size();
  if (cost_ >= next_count_) {
    next_count_ = 4 * cost_;
    if (has_fewer_solutions_than(cost_)) {
      if (try_to_fetch_all()) return;
      next_count_ = std::numeric_limits<std::uint64_t>::max();
    }
  }
  while (!keys.empty()) fetch_batch(take_batch(keys));
}

/// Some servers match by value, and would give the solutions twice for `1` and `1.0` in one batch.
std::vector<Ids> RemoteAnswers::take_batch(std::vector<Ids>& keys) const {
  std::vector<Ids> batch;
  absl::flat_hash_set<std::size_t> values;
  std::size_t bytes = 0;
  for (std::size_t index = keys.size(); index-- > 0;) {
    current_budget().tick();
    if (batch.size() == most_keys_in_a_batch || bytes > most_bytes_in_a_batch) break;
    if (!batch.empty() && !binds_the_same_keys(batch.front(), keys[index])) continue;
    std::size_t hash = 0;
    std::size_t size = 0;
    for (const TermId term : keys[index]) {
      if (term == no_term) continue;
      hash = combine_hashes(hash, equality_hash(terms_[term]).value_or(0));
      size += terms_[term].heap_size();
    }
    if (!values.insert(hash).second) continue;
    bytes += size;
    batch.push_back(std::exchange(keys[index], keys.back()));
    keys.pop_back();
  }
  std::ranges::reverse(batch);
  return batch;
}

/// Some servers keep `"a"` and `"a"^^xsd:string` apart. So a string goes in both spellings, under a DISTINCT
/// for the others.
std::string RemoteAnswers::values_clause(std::span<const Ids> batch) const {
  std::string variables;
  for (std::size_t column = 0; column < keys_.size(); ++column) {
    const auto place = std::ranges::find(text_.slots, keys_[column]) - text_.slots.begin();
    if (batch.front()[column] != no_term) variables += " ?" + text_.names.at(static_cast<std::size_t>(place));
  }
  std::string rows;
  bool has_strings = false;
  for (const Ids& key : batch) {
    std::vector<std::string> spellings{""};
    for (const TermId id : key) {
      const std::optional<std::string> term = to_sparql(terms_[id]);
      if (!term) continue;
      constexpr std::size_t most_spellings = 8;
      const std::optional<std::string> typed =
          spellings.size() < most_spellings ? as_typed_string(terms_[id]) : std::nullopt;
      has_strings |= typed.has_value();
      for (std::size_t index = spellings.size(); index-- > 0;) {
        if (typed) spellings.push_back(spellings[index] + " " + *typed);
        spellings[index] += " " + *term;
      }
    }
    for (const std::string& spelling : spellings) rows += " (" + spelling + " )";
  }
  const std::string values = "VALUES (" + variables + " ) {" + rows + " } ";
  return has_strings ? "{ SELECT DISTINCT" + variables + " WHERE { " + values + "} } " : values;
}

void RemoteAnswers::fetch_batch(std::span<const Ids> batch) {
  try {
    const std::shared_ptr<JoinTable> table = ask(query_of(text_, values_clause(batch)));
    for (const Ids& key : batch) remember(key, table);
    return;
  } catch (const documents::CutShort&) {
    if (batch.size() == 1) throw;
  }
  fetch_batch(batch.first(batch.size() / 2));
  fetch_batch(batch.subspan(batch.size() / 2));
}

}  // namespace rasqal_ext::engine
