#include "ldscript/values/solutions.h"

#include <algorithm>

#include "datatypes/limits/current_query.h"
#include "ldscript/values/list_limits.h"
#include "ldscript/values/printing.h"

namespace rasqal_ext::ldscript {

Value Solution::value_of(std::string_view variable) const {
  const auto column = std::ranges::find(*columns, variable);
  return column == columns->end() ? Value{} : values[static_cast<std::size_t>(column - columns->begin())];
}

std::vector<Value> Solution::pairs() const {
  std::vector<Value> bound;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (values[i].is_bound()) bound.push_back(make_list({Value::string("?" + (*columns)[i]), values[i]}));
  }
  return bound;
}

void Solution::print_content(std::string& out) const {
  const char* separator = "";
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!values[i].is_bound()) continue;
    out.append(std::exchange(separator, "; ")).append("?").append((*columns)[i]).append(" = ");
    print_value(values[i], out);
  }
}

void Solutions::add(Arguments row) {
  require_list_size(items.size() + 1);
  items.push_back(Value::make<Solution>(Kind::Mapping, columns, row));
}

void Solutions::write_to(RowWriter& writer) const {
  Budget& budget = current_budget();
  writer.begin(*columns);
  for (const Value& mapping : items) {
    budget.tick();
    if (!writer.row(mapping.object<Solution>().values)) break;
  }
  writer.end();
}

void Solutions::print_content(std::string& out) const {
  for (std::size_t i = 0; i < items.size(); ++i) {
    out.append(i == 0 ? "" : "\n").append(std::to_string(i + 1)).append(": ");
    print_value(items[i], out);
  }
}

Columns make_columns(std::vector<std::string> names) {
  return std::make_shared<const std::vector<std::string>>(std::move(names));
}

std::string_view without_sigil(std::string_view variable) {
  return variable.substr(variable.starts_with('?') || variable.starts_with('$') ? 1 : 0);
}

}  // namespace rasqal_ext::ldscript
