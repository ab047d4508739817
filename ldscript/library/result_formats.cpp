#include "ldscript/library/result_formats.h"

#include "datatypes/limits/current_query.h"
#include "ldscript/library/graph_builder.h"
#include "ldscript/values/json.h"
#include "ldscript/values/map.h"
#include "ldscript/values/xml.h"

namespace rasqal_ext::ldscript {
namespace {

/// Calls `visit(name, value)` for each bound variable.
template <class Visitor>
void for_each_binding(const Value& mapping, Visitor visit) {
  const auto& solution = mapping.object<Solution>();
  current_budget().tick();
  for (std::size_t i = 0; i < solution.values.size(); ++i) {
    if (solution.values[i].is_bound()) visit((*solution.columns)[i], solution.values[i]);
  }
}

/// The XML and JSON formats name the same three kinds of term, and the same attribute of a literal.
struct TermParts {
  explicit TermParts(const Value& term)
      : kind(term.is(Kind::Iri)     ? "uri"
             : term.is(Kind::Blank) ? "bnode"
                                    : "literal"),
        text(term.lexical()) {
    if (!term.is_literal() || term.is(Kind::String)) return;
    attribute = term.is(Kind::LangString) ? "xml:lang" : "datatype";
    attribute_value = term.is(Kind::LangString) ? term.language() : term.datatype_iri();
  }

  std::string kind;
  std::string text;
  std::string attribute;
  std::string attribute_value;
};

std::string escaped(const std::string& text) {
  return take_string(xmlEncodeSpecialChars(nullptr, xml_text(text.c_str())));
}

void put(const Value& object, std::string_view key, Value value) {
  map_of(object).set(Value::string(key), std::move(value));
}

Value object_with(std::string_view key, Value value) {
  Value object = make_json();
  put(object, key, std::move(value));
  return object;
}

}  // namespace

std::string results_as_xml(const Solutions& solutions) {
  std::string out =
      "<?xml version=\"1.0\"?>\n<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n  <head>\n";
  for (const std::string& name : *solutions.columns) out += "    <variable name=\"" + name + "\"/>\n";
  out += "  </head>\n  <results>\n";
  for (const Value& mapping : solutions.items) {
    out += "    <result>\n";
    for_each_binding(mapping, [&](const std::string& name, const Value& value) {
      const TermParts term(value);
      out += "      <binding name=\"" + name + "\"><" + term.kind;
      if (!term.attribute.empty()) out += " " + term.attribute + "=\"" + escaped(term.attribute_value) + "\"";
      out += ">" + escaped(term.text) + "</" + term.kind + "></binding>\n";
    });
    out += "    </result>\n";
    current_budget().require(&Limits::string_bytes, out.size());
  }
  return out + "  </results>\n</sparql>\n";
}

std::string results_as_json(const Solutions& solutions) {
  std::vector<Value> names;
  for (const std::string& name : *solutions.columns) names.push_back(Value::string(name));
  std::vector<Value> rows;
  for (const Value& mapping : solutions.items) {
    rows.push_back(make_json());
    for_each_binding(mapping, [&](const std::string& name, const Value& value) {
      const TermParts term(value);
      Value object = object_with("type", Value::string(term.kind));
      put(object, "value", Value::string(term.text));
      if (!term.attribute.empty()) put(object, term.attribute, Value::string(term.attribute_value));
      put(rows.back(), name, std::move(object));
    });
  }
  const Value document = object_with("head", object_with("vars", make_list(std::move(names))));
  put(document, "results", object_with("bindings", make_list(std::move(rows))));
  return document.lexical();
}

Value results_as_graph(Context& context, const Solutions& solutions) {
  GraphBuilder graph(context, {"rs", "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"});
  const Value results = graph.node("ResultSet");
  for (const std::string& name : *solutions.columns)
    graph.add(results, "resultVariable", Value::string(name));
  std::int64_t index = 0;
  for (const Value& mapping : solutions.items) {
    const Value solution = graph.node();
    graph.add(results, "solution", solution);
    graph.add(solution, "index", Value::integer(index++));
    for_each_binding(mapping, [&](const std::string& name, const Value& value) {
      const Value binding = graph.node();
      graph.add(solution, "binding", binding);
      graph.add(binding, "variable", Value::string(name));
      graph.add(binding, "value", value);
    });
  }
  return graph.finish();
}

}  // namespace rasqal_ext::ldscript
