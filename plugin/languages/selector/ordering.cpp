#include "plugin/languages/selector/ordering.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "datatypes/operators.h"
#include "datatypes/rebound.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/shared/closures.h"

namespace rasqal_ext::languages::selector {
namespace {

/// The nodes at which the running Walk starts.
struct Sorted {
  std::span<const TermId> nodes;
};

void take(engine::Execution& execution, const Walk& walk, std::span<const TermId> nodes,
          absl::FunctionRef<void(std::uint32_t position, TermId reached)> visit) {
  const Rebound sorted(execution.attachments().get<Sorted>().nodes, nodes);
  // The rows come in the order of their nodes, so all the searches together pass over those once.
  std::uint32_t position = 0;
  walk->solve(execution, {}, [&](algebra::IdRow row) {
    while (nodes[position] != row[1]) position = position + 1 < nodes.size() ? position + 1 : 0;
    visit(position, row[0]);
    return true;
  });
}

[[noreturn]] void refuse(const CompiledKey& key, const Value& node, const std::string& given) {
  key.site.fail<DataMismatch>("a sort key must give one literal, but for " + to_turtle(node) + " it gives " +
                              given);
}

/// One literal for each of the nodes, which all differ.
std::vector<Value> keys_of(engine::Execution& execution, const CompiledKey& key,
                           std::span<const TermId> nodes) {
  const Dictionary& terms = execution.terms();
  std::vector<Value> keys(nodes.size());
  const auto set = [&](std::size_t position, TermId reached) {
    execution.budget().tick();
    Value value = key.adaptation ? key.adaptation(terms[reached]) : terms[reached];
    if (keys[position].is_bound()) refuse(key, terms[nodes[position]], "several values");
    keys[position] = std::move(value);
  };
  if (key.steps) take(execution, key.steps, nodes, set);
  for (std::size_t position = 0; position < nodes.size(); ++position) {
    if (!key.steps) set(position, nodes[position]);
    const Value& found = keys[position];
    if (!found.is_literal())
      refuse(key, terms[nodes[position]], found.is_bound() ? to_turtle(found) : "nothing");
  }
  return keys;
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

struct Entry {
  Entry(std::uint32_t sorted, const Value& its_key) : position(sorted), key(&its_key) {
    if (its_key.is_exact_number() || its_key.is(Kind::Double)) rounded = to_double(its_key);
  }

  bool operator<(const Entry& other) const {
    return std::islessgreater(rounded, other.rounded)
               ? rounded < other.rounded
               : !key->is_copy_of(*other.key) && precedes(*key, *other.key);
  }

  std::uint32_t position;
  const Value* key;
  /// Spares most comparisons a look at the key. A float has none, since others are rounded further to meet
  /// it.
  double rounded = std::numeric_limits<double>::quiet_NaN();
};

using Run = std::span<std::uint32_t>;

/// `keys` has one for each node of the run. The runs of ties are added to `ties`.
void sort_run(Budget& budget, const CompiledKey& key, Run run, std::span<const Value> keys,
              std::vector<Run>& ties) {
  std::vector<Entry> entries;
  entries.reserve(run.size());
  for (std::size_t i = 0; i < run.size(); ++i) {
    entries.emplace_back(run[i], keys[i]);
    if (i != 0 && !are_comparable(keys[0], keys[i])) {
      key.site.fail<DataMismatch>("the sort keys " + to_turtle(keys[0]) + " and " + to_turtle(keys[i]) +
                                  " cannot be compared");
    }
  }
  const auto in_order = [&](const Entry& a, const Entry& b) {
    budget.tick();
    return key.is_reversed ? b < a : a < b;
  };
  std::ranges::stable_sort(entries, in_order);
  std::ranges::transform(entries, run.begin(), &Entry::position);
  for (std::size_t first = 0, end = 1; first < entries.size(); first = end++) {
    while (end < entries.size() && !in_order(entries[first], entries[end])) ++end;
    if (end - first > 1) ties.push_back(run.subspan(first, end - first));
  }
}

}  // namespace

std::shared_ptr<const algebra::TableFunction> sorted_nodes() {
  return source_function("sorted-nodes", [](ldscript::Context& context, const Value&, NodeSink sink) {
    const std::span nodes = engine::Execution::of(context).attachments().get<Sorted>().nodes;
    return std::ranges::all_of(nodes, sink);
  });
}

Positions sorted_order(engine::Execution& execution, std::span<const TermId> nodes,
                       std::span<const CompiledKey> keys) {
  Positions order(nodes.size());
  std::iota(order.begin(), order.end(), 0);
  if (nodes.size() < 2) return order;
  execution.budget().check_stack();
  std::vector<Run> runs{order};
  for (const CompiledKey& key : keys) {
    std::vector<TermId> tied;
    for (const Run run : runs) {
      for (const std::uint32_t position : run) tied.push_back(nodes[position]);
    }
    if (tied.empty()) break;
    const std::vector<Value> values = keys_of(execution, key, tied);
    std::span<const Value> rest = values;
    for (const Run run : std::exchange(runs, {})) {
      sort_run(execution.budget(), key, run, rest.first(run.size()), runs);
      rest = rest.subspan(run.size());
    }
  }
  return order;
}

std::vector<TermId> reached_in_order(engine::Execution& execution, const Walk& walk,
                                     std::span<const TermId> nodes, const Positions& order) {
  std::vector<std::pair<std::uint32_t, TermId>> found;
  std::vector<std::size_t> places(nodes.size());
  take(execution, walk, nodes, [&](std::uint32_t position, TermId node) {
    execution.budget().require(&Limits::list_items, found.size() + 1);
    found.emplace_back(position, node);
    ++places[position];
  });
  // Each count becomes the place of that node's first result.
  for (std::size_t next = 0; const std::uint32_t position : order)
    next += std::exchange(places[position], next);
  std::vector<TermId> reached(found.size());
  for (const auto& [position, node] : found) reached[places[position]++] = node;
  return reached;
}

}  // namespace rasqal_ext::languages::selector
