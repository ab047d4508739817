#include "plugin/algebra/select_writer.h"

#include <algorithm>
#include <utility>

#include "datatypes/rebound.h"
#include "ldscript/syntax/standard/writer.h"

namespace rasqal_ext::algebra {
namespace {

using syntax::StandardWriter;
using Spelling = StandardWriter::Spelling;

/// Of a call that has a function. The writer knows its variables.
std::string write_call(StandardWriter& writer, const Call& call) {
  if (!call.source) return writer.refuse();
  writer.redefines = [&](std::string_view iri, std::size_t count) {
    return call.function->redefines(iri, count);
  };
  std::string text = writer.expression(*call.source);
  writer.redefines = nullptr;
  return text;
}

StandardWriter after_writing(const Call& call) {
  StandardWriter writer;
  if (call.function) write_call(writer, call);
  return writer;
}

/// Whether its text means the same after other elements of a group.
bool is_joined_as_written(const Pattern& pattern) {
  if (const auto* join = pattern.as<Join>())
    return std::ranges::all_of(join->parts, [](const Pattern* part) { return is_joined_as_written(*part); });
  const auto* call = pattern.as<TableCall>();
  return pattern.as<LeftJoin>() == nullptr && pattern.as<Minus>() == nullptr &&
         pattern.as<Extend>() == nullptr && (call == nullptr || call->input == nullptr);
}

/// Steps into the pattern if it has this form.
template <class Form>
const Form* peel(const Pattern*& pattern) {
  const Form* form = pattern->as<Form>();
  if (form != nullptr) pattern = form->input;
  return form;
}

class SelectWriter {
 public:
  SelectWriter(const std::vector<std::string>& names, const RunValues& run) : names_(names), run_(run) {}

  std::optional<WrittenPattern> write(const Pattern& pattern) && {
    SelectText text = select(pattern);
    text.prologue = writer_.prologue(run_.base_iri);
    if (!writer_.is_standard) return std::nullopt;
    return WrittenPattern{std::move(text), writer_.is_repeatable, writer_.reads_default_graph,
                          writer_.reads_named_graphs};
  }

 private:
  bool is_substituted(Slot slot) const { return run_.substituted[slot].is_bound(); }

  Spelling spell(Slot slot) {
    if (is_substituted(slot)) return writer_.spell(run_.substituted[slot]);
    const auto [entry, is_new] = variables_.try_emplace(slot);
    if (is_new) entry->second = writer_.new_variable(names_[slot]);
    return entry->second;
  }
  Spelling spell(const Operand& operand) {
    return operand.is_variable() ? spell(operand.slot) : writer_.spell(operand.constant);
  }
  Spelling value_of(Slot slot) {
    const auto aggregate = aggregates_.find(slot);
    return aggregate != aggregates_.end() ? Spelling{aggregate->second} : spell(slot);
  }

  std::string value_of(const Call& call) {
    if (!call.function) return value_of(call.arguments[0]).text;
    writer_.variables.clear();
    for (std::size_t index = 0; index < call.arguments.size(); ++index)
      writer_.variables[call.function->variables()[index]] = value_of(call.arguments[index]);
    return write_call(writer_, call);
  }
  std::string conditions(const std::vector<Call>& calls, std::string_view keyword) {
    std::string text;
    for (const Call& call : calls) text.append(keyword).append("(" + value_of(call) + ") ");
    return text;
  }
  std::string as(const std::string& value, Slot target) {
    return "(" + value + " AS " + writer_.variable(spell(target)) + ")";
  }

  std::string group(const Pattern& pattern) {
    const auto* filter = pattern.as<Filter>();
    const std::string body = elements(filter != nullptr ? *filter->input : pattern);
    return "{ " + body + (filter != nullptr ? conditions(filter->conditions, "FILTER ") : "") + "}";
  }

  /// The start of a group, which more elements may follow.
  std::string elements(const Pattern& pattern) {
    constexpr std::size_t most_levels = 256;
    const Rebound deeper(depth_, depth_ + 1);
    if (!writer_.is_standard || depth_ > most_levels) return writer_.refuse();
    return std::visit([&](const auto& form) { return elements(form, pattern); }, pattern.form);
  }

  std::string elements(const Match& match, const Pattern& pattern) {
    std::string triple = writer_.triple(spell(match.terms[0]), spell(match.terms[1]), spell(match.terms[2]));
    const bool repeats_variable =
        std::ssize(pattern.possible.list()) != std::ranges::count_if(match.terms, &Operand::is_variable);
    if (!repeats_variable || depth_ == 1) return triple;
    // In a join, Virtuoso forgets that a variable stands twice in a triple, unless that is a subquery.
    return "{ SELECT * WHERE { " + triple + "} } ";
  }

  std::string elements(const TableCall& call, const Pattern& pattern) {
    const TableFunction::Traits traits = call.function->traits();
    const std::vector<Operand>& arguments = call.arguments;
    if (traits.path) return writer_.triple(spell(arguments[0]), *traits.path, spell(arguments[1]));
    if (traits.is_listable) {
      std::vector<std::vector<Value>> rows;
      for (const Value& term : run_.terms_of(pattern)) rows.push_back({term});
      return values({arguments[0].slot}, rows);
    }
    if (!traits.binding || call.input == nullptr) return writer_.refuse();
    const std::string before = elements(*call.input);
    writer_.variables = {{"input", spell(arguments[0])}};
    const Rebound without_base(writer_.needs_base, false);
    return before + "BIND " + as(writer_.expression(*traits.binding), arguments[1].slot) + " ";
  }

  std::string values(const std::vector<Slot>& slots, const std::vector<std::vector<Value>>& rows) {
    if (rows.size() > most_rows_in_values) return writer_.refuse();
    std::vector<Spelling> columns(slots.size());
    std::ranges::transform(slots, columns.begin(), [&](Slot slot) { return spell(slot); });
    return writer_.values(columns, rows);
  }
  std::string elements(const Rows& table, const Pattern&) { return values(table.slots, table.rows); }

  std::string elements(const Parameters& parameters, const Pattern& pattern) {
    const std::vector<Value> arguments = run_.terms_of(pattern);
    std::string text;
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      if (arguments[index].is_bound()) text += values({parameters.slots[index]}, {{arguments[index]}});
    }
    return text;
  }

  std::string elements(const Remote&, const Pattern&) { return writer_.refuse(); }

  std::string elements(const Join& join, const Pattern&) {
    std::string text;
    for (const Pattern* part : join.parts)
      text += text.empty() || is_joined_as_written(*part) ? elements(*part) : group(*part) + " ";
    return text;
  }

  std::string elements(const Union& alternatives, const Pattern&) {
    std::string text;
    for (const Pattern* branch : alternatives.branches)
      text += (text.empty() ? "" : "UNION ") + group(*branch) + " ";
    return text;
  }

  std::string elements(const LeftJoin& join, const Pattern&) {
    std::string text = elements(*join.left);
    text += "OPTIONAL { " + elements(*join.right);
    return text + conditions(join.conditions, "FILTER ") + "} ";
  }

  std::string elements(const Minus& minus, const Pattern&) {
    if (minus.right->possible.overlaps(run_.pre_bound)) return writer_.refuse();
    const std::string before = elements(*minus.left);
    return before + "MINUS " + group(*minus.right) + " ";
  }

  std::string elements(const Filter&, const Pattern& pattern) { return group(pattern) + " "; }

  std::string elements(const Extend& extend, const Pattern&) {
    const std::string before = elements(*extend.input);
    return before + "BIND " + as(value_of(extend.value), extend.target) + " ";
  }

  std::string elements(const InGraph& graph, const Pattern&) {
    return writer_.in_graph(spell(graph.name), [&] { return group(*graph.input); });
  }

  /// Grouping and the solution modifiers.
  std::string elements(const auto&, const Pattern& pattern) {
    const SelectText text = select(pattern);
    return "{ " + text.head + " WHERE " + text.where + text.modifiers + " } ";
  }

  /// The clauses that one SELECT can hold, outermost first. Servers run that best.
  struct Clauses {
    const Slice* slice = nullptr;
    const Distinct* distinct = nullptr;
    const Order* order = nullptr;
    std::vector<const Extend*> bindings;
    const Filter* having = nullptr;
    const Group* grouping = nullptr;
    const Pattern* where = nullptr;
  };

  static Clauses clauses_of(const Pattern& pattern) {
    Clauses clauses;
    const Pattern* rest = &pattern;
    clauses.slice = peel<Slice>(rest);
    clauses.distinct = peel<Distinct>(rest);
    while (peel<Project>(rest) != nullptr) continue;
    clauses.order = peel<Order>(rest);
    while (rest->as<Extend>() != nullptr && pattern.possible.contains(rest->as<Extend>()->target))
      clauses.bindings.insert(clauses.bindings.begin(), peel<Extend>(rest));
    if (const auto* filter = rest->as<Filter>(); filter != nullptr && filter->input->as<Group>() != nullptr)
      clauses.having = peel<Filter>(rest);
    clauses.grouping = peel<Group>(rest);
    clauses.where = rest;
    return clauses;
  }

  /// Gives GROUP BY, and spells out the aggregates.
  std::string group_by(const Group& grouping) {
    for (const Group::Aggregate& each : grouping.aggregates) {
      const bool counts_hidden =
          each.counts_rows && !SlotSet(each.argument.arguments).includes(grouping.input->possible);
      if (each.distinct && counts_hidden) return writer_.refuse();
      const std::string argument = each.counts_rows ? "" : value_of(each.argument);
      aggregates_[each.target] = writer_.aggregate(each.function, each.distinct, argument, each.separator);
    }
    std::string text = grouping.keys.empty() ? "" : " GROUP BY";
    for (const Slot key : grouping.keys) text += " " + writer_.variable(spell(key));
    return text;
  }

  SelectText select(const Pattern& pattern) {
    const Clauses clauses = clauses_of(pattern);
    SelectText text{.head = clauses.distinct != nullptr ? "SELECT DISTINCT" : "SELECT",
                    .where = group(*clauses.where)};
    if (clauses.grouping != nullptr) text.modifiers = group_by(*clauses.grouping);
    if (clauses.having != nullptr) text.modifiers += " HAVING " + conditions(clauses.having->conditions, "");

    SlotSet computed;
    for (const Extend* binding : clauses.bindings) computed.add(binding->target);
    for (const Slot slot : pattern.possible.list()) {
      if (is_substituted(slot)) continue;
      text.slots.push_back(slot);
      text.names.push_back(spell(slot).text.substr(1));
      if (!computed.contains(slot))
        text.head += " " + (aggregates_.contains(slot) ? as(aggregates_[slot], slot) : spell(slot).text);
    }
    for (const Extend* binding : clauses.bindings)
      text.head += " " + as(value_of(binding->value), binding->target);
    if (text.slots.empty()) text.head += " (1 AS " + writer_.new_variable("row").text + ")";

    if (clauses.order != nullptr) {
      text.modifiers += " ORDER BY";
      for (const Order::Key& key : clauses.order->keys)
        text.modifiers += StandardWriter::order_key(value_of(key.value), key.descending);
    }
    if (clauses.slice != nullptr) {
      text.limit = clauses.slice->window.limit;
      text.modifiers += StandardWriter::window(clauses.slice->window.offset, text.limit);
    }
    aggregates_.clear();
    return text;
  }

  const std::vector<std::string>& names_;
  const RunValues& run_;
  StandardWriter writer_;
  std::size_t depth_ = 0;
  absl::flat_hash_map<Slot, Spelling> variables_;
  /// Those of the SELECT whose clauses are being written.
  absl::flat_hash_map<Slot, std::string> aggregates_;
};

}  // namespace

bool is_standard(const Call& value) { return after_writing(value).is_standard; }

bool has_exists(const Call& value) {
  const StandardWriter writer = after_writing(value);
  return writer.reads_default_graph || writer.reads_named_graphs;
}

std::optional<WrittenPattern> write_select(const Pattern& pattern, const std::vector<std::string>& names,
                                           const RunValues& run) {
  return SelectWriter(names, run).write(pattern);
}

}  // namespace rasqal_ext::algebra
