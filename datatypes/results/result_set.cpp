#include "datatypes/results/result_set.h"

#include <utility>

#include "datatypes/vocabulary.h"

namespace rasqal_ext {
namespace {

constexpr Namespace rs{"rs", "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"};

Value term(std::string_view name) { return Value::iri(rs(name)); }

}  // namespace

ResultSetWriter::ResultSetWriter(std::function<Value()> new_blank, TripleSink sink)
    : new_blank_(std::move(new_blank)),
      sink_(std::move(sink)),
      properties_{term("solution"), term("index"), term("binding"), term("variable"), term("value")} {}

void ResultSetWriter::boolean(bool truth) {
  begin({});
  sink_(set_, term("boolean"), Value::boolean(truth));
}

void ResultSetWriter::begin(std::span<const std::string> columns) {
  set_ = new_blank_();
  sink_(set_, Value::iri(ns::rdf("type")), term("ResultSet"));
  for (const std::string& name : columns)
    sink_(set_, term("resultVariable"), names_.emplace_back(Value::string(name)));
}

bool ResultSetWriter::row(std::span<const Value> values) {
  const Value solution = new_blank_();
  sink_(set_, properties_.solution, solution);
  sink_(solution, properties_.index, Value::integer(++rows_));
  for (std::size_t column = 0; column < values.size(); ++column) {
    if (!values[column].is_bound()) continue;
    const Value binding = new_blank_();
    sink_(solution, properties_.binding, binding);
    sink_(binding, properties_.variable, names_[column]);
    sink_(binding, properties_.value, values[column]);
  }
  return true;
}

}  // namespace rasqal_ext
