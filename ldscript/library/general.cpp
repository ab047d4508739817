#include <algorithm>

#include "datatypes/datatype.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/operators.h"
#include "ldscript/interpreter/module.h"
#include "ldscript/library/table.h"
#include "ldscript/syntax/lexer.h"
#include "ldscript/values/graph_value.h"
#include "ldscript/values/list_limits.h"
#include "ldscript/values/printing.h"

namespace rasqal_ext::ldscript {
namespace {

template <std::string (*Show)(const Value&)>
Value write_line(Machine&, Arguments arguments) {
  std::string line;
  const char* separator = "";
  for (const Value& argument : arguments) line.append(std::exchange(separator, " ")).append(Show(argument));
  print_line(std::move(line));
  return Value::boolean(true);
}

std::string lexical_form(const Value& value) { return value.lexical(); }

Value readable(Machine&, Arguments arguments) { return Value::string(printed(arguments[0])); }

Value turtle(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::Graph)) return readable(machine, arguments);
  return Value::string(machine.data().serialize(arguments[0].object<GraphValue>().triples(), "turtle"));
}

Value last_argument(Machine&, Arguments arguments) {
  return arguments.empty() ? Value::boolean(true) : arguments.back();
}

Value is_function(Machine& machine, Arguments arguments) {
  const std::optional<std::int64_t> wanted = arguments.size() == 2 ? to_int64(arguments[1]) : 0;
  if (!wanted || *wanted < 0) return Value::error("the number of arguments is not a natural number");
  const std::size_t count = arguments.size() == 2 ? static_cast<std::size_t>(*wanted) : any;
  if (arguments[0].is(Kind::Function)) {
    return Value::boolean(count == any || arguments[0].object<FunctionValue>().procedure->arity == count);
  }
  return Value::boolean(arguments[0].is(Kind::Iri) && machine.namespaces().find(arguments[0].text(), count));
}

Value is_extension(Machine&, Arguments arguments) { return Value::boolean(arguments[0].is_container()); }

/// Nothing is known of a datatype that is neither built in nor the host's, unless it claims to be XSD's.
Value is_well_formed(Machine&, Arguments arguments) {
  const Value& term = arguments[0];
  const bool has_unknown_xsd_type = term.is(Kind::Opaque) && term.datatype_iri().starts_with(ns::xsd.iri) &&
                                    find_custom_datatype(term.datatype_iri()) == nullptr;
  return Value::boolean(!is_ill_typed(term) && !has_unknown_xsd_type);
}

Value query_text(Machine& machine, Arguments) {
  const Module* main = machine.main_module();
  return main != nullptr ? Value::string(main->text()) : Value::error("the query is not in SPARQL");
}

Value event(Machine& machine, Arguments arguments) {
  if (!arguments[0].is(Kind::String)) return Value::error("the event's name is not a string");
  const std::string annotation = syntax::lower_case(std::string(arguments[0].text()));
  for (const Module* module : {machine.module(), machine.main_module()}) {
    if (module == nullptr) continue;
    for (const Procedure* handler : module->annotated(annotation)) {
      if (handler->arity == arguments.size() - 1)
        return machine.call({module->share(*handler)}, arguments.subspan(1));
    }
  }
  return Value::boolean(true);
}

/// The pieces between the occurrences of a separator that is not empty.
template <class Visitor>
void for_each_piece(Budget& budget, std::string_view text, std::string_view separator, Visitor visit) {
  for (std::size_t end = text.find(separator); end != text.npos; end = text.find(separator)) {
    budget.tick();
    visit(text.substr(0, end));
    text.remove_prefix(end + separator.size());
  }
  visit(text);
}

Value replace(Machine& machine, Arguments arguments) {
  if (!std::ranges::all_of(arguments, &Value::is_text)) return Value::error("an argument is not a string");
  if (arguments[1].text().empty()) return Value::error("the text to replace is empty");
  std::string result;
  std::string_view joint;
  for_each_piece(machine.budget(), arguments[0].text(), arguments[1].text(), [&](std::string_view piece) {
    machine.budget().require(&Limits::string_bytes, result.size() + joint.size() + piece.size());
    result.append(std::exchange(joint, arguments[2].text())).append(piece);
  });
  return Value::lang_string(result, arguments[0].language());
}

Value split(Machine& machine, Arguments arguments) {
  if (!std::ranges::all_of(arguments, &Value::is_text)) return Value::error("an argument is not a string");
  if (arguments[1].text().empty()) return Value::error("the separator is empty");
  std::vector<Value> pieces;
  for_each_piece(machine.budget(), arguments[0].text(), arguments[1].text(), [&](std::string_view piece) {
    require_list_size(pieces.size() + 1);
    pieces.push_back(Value::string(piece));
  });
  return make_list(std::move(pieces));
}

using enum Entry::Purity;

// clang-format off
constexpr Entry table[] = {
    {"display", {0, any}, Impure, write_line<printed>, "Writes the arguments as Turtle on standard error, and gives true.", "xt:display('checked', 3)", "true"},
    {"print", {0, any}, Impure, write_line<lexical_form>, "Writes the string values of the arguments on standard error, and gives true.", "xt:print('checked', 3)", "true"},
    {"turtle", {1, 1}, Pure, turtle, "A term or a graph as Turtle.", "xt:turtle(<urn:a>)", "\"<urn:a>\""},
    {"content", {1, 1}, Pure, readable, "What a container holds, as text.", "xt:content(xt:iota(2))", "\"(1 2)\""},
    {"pretty", {1, 1}, Pure, readable, "The text that xt:display would write.", "xt:pretty(xt:list(true))", "\"(true)\""},
    {"self", {1, 1}, Pure, last_argument, "Its argument.", "xt:self(5)", "5"},
    {"sequence", {0, any}, Pure, last_argument, "Evaluates the arguments in order, and gives the last.", "xt:sequence(1, 2)", "2"},
    {"isFunction", {1, 2}, Impure, is_function, "Whether a function is defined, for a number of arguments if one is given.", "xt:isFunction(xt:size, 1)", "true"},
    {"event", {1, any}, Impure, event, "Calls the function that has an annotation and takes the other arguments. True if there is none.", "xt:event('@progress', 50)", "true"},
    {"query", {0, 0}, Impure, query_text, "The text of the running query.", "contains(xt:query(), 'xt:query')", "true"},
    {"replace", {3, 3}, Pure, replace, "Replaces each occurrence of a plain text.", "xt:replace('1.2.3', '.', '-')", "\"1-2-3\""},
    {"split", {2, 2}, Impure, split, "The list of the strings between the occurrences of a plain separator.", "xt:get(xt:split('x,y,z', ','), 1)", "\"y\""},
};

constexpr Entry builtins[] = {
    {"isextension", {1, 1}, Pure, is_extension, "Whether a value is a container or a function, and not an RDF term.", "isExtension(xt:map())", "true"},
    {"iswellformed", {1, 1}, Pure, is_well_formed, "False for a literal whose lexical form does not fit its datatype.", "isWellFormed('four'^^xsd:integer)", "false"},
};

constexpr Entry older_names[] = {
    {"display", {0, any}, Impure, write_line<printed>, "Another name for xt:display.", "kg:display('checked')", "true"},
};
// clang-format on

}  // namespace

void add_general_functions(Registry& registry) {
  add_table(registry, ns::xt, table);
  add_table(registry, ns::rq, builtins);
  add_table(registry, ns::kg, older_names);
}

}  // namespace rasqal_ext::ldscript
