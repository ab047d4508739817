#include "plugin/languages/selector/ordering.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "datatypes/operators.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/selector/operations.h"

namespace rasqal_ext::languages::selector {
namespace {

struct Entry {
  TermId node;
  Value key;
};

Value key_of(engine::Execution& execution, const CompiledKey& key, const Value& node) {
  Value found;
  const bool is_alone = key.program->solve(execution, {{&node, 1}}, [&](algebra::IdRow row) {
    return !std::exchange(found, execution.terms()[row[0]]).is_bound();
  });
  if (is_alone && found.is_literal()) return found;
  const std::string gives = !is_alone ? "several values" : found.is_bound() ? to_turtle(found) : "nothing";
  key.site.fail<DataMismatch>("a sort key must give one literal, but for " + to_turtle(node) + " it gives " +
                              gives);
}

bool are_comparable(const Value& a, const Value& b) {
  if (a.is_numeric()) return b.is_numeric();
  if (a.is_text()) return b.is_text();
  return a.is(b.kind()) && (a.is(Kind::Boolean) || a.is(Kind::Date) || a.is(Kind::DateTime));
}

/// Of comparable keys. NaN comes after every other number.
bool precedes(const Value& a, const Value& b) {
  if (a.is_text()) return a.text() < b.text();
  const std::partial_ordering order = *compare_values(a, b);
  return order == std::partial_ordering::unordered ? !std::isnan(to_double(a)) : order < 0;
}

}  // namespace

void sort_nodes(engine::Execution& execution, std::span<TermId> nodes, std::span<const CompiledKey> keys) {
  if (nodes.size() < 2 || keys.empty()) return;
  Budget& budget = execution.budget();
  budget.check_stack();
  const CompiledKey& key = keys.front();
  std::vector<Entry> entries;
  entries.reserve(nodes.size());
  for (const TermId node : nodes) {
    entries.push_back({node, key_of(execution, key, execution.terms()[node])});
    const Value& first = entries.front().key;
    if (entries.size() > 1 && !are_comparable(first, entries.back().key)) {
      key.site.fail<DataMismatch>("the sort keys " + to_turtle(first) + " and " +
                                  to_turtle(entries.back().key) + " cannot be compared");
    }
  }
  const auto in_order = [&](const Entry& a, const Entry& b) {
    budget.tick();
    return key.is_reversed ? precedes(b.key, a.key) : precedes(a.key, b.key);
  };
  std::ranges::stable_sort(entries, in_order);
  std::ranges::transform(entries, nodes.begin(), &Entry::node);
  for (std::size_t first = 0, end = 1; first < entries.size(); first = end++) {
    while (end < entries.size() && !in_order(entries[first], entries[end])) ++end;
    sort_nodes(execution, nodes.subspan(first, end - first), keys.subspan(1));
  }
}

}  // namespace rasqal_ext::languages::selector
