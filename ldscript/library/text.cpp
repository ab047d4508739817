// The functions that templates make their text with, and that need no transformation.
#include <algorithm>

#include "datatypes/binary.h"
#include "datatypes/operators.h"
#include "functions/java_format.h"
#include "ldscript/library/table.h"

namespace rasqal_ext::ldscript {
namespace {

Value concat(Machine&, Arguments items) {
  std::string text;
  for (const Value& item : items) append_text(text, item);
  return Value::string(text);
}

Value indent(Machine& machine, Arguments arguments) {
  constexpr std::int64_t most_levels = 1 << 30;
  const std::optional<std::int64_t> levels = arguments.empty() ? 0 : to_int64(arguments[0]);
  if (!levels || *levels < -most_levels || *levels > most_levels)
    return Value::error("the argument is not a number of levels");
  machine.layout.level = std::clamp(machine.layout.level + *levels, -most_levels, most_levels);
  return Value::string("");
}

Value new_line(Machine& machine, Arguments arguments) {
  const Value shifted = indent(machine, arguments);
  return shifted.is_bound() ? Value::string(machine.layout.new_line()) : shifted;
}

Value number(Machine& machine, Arguments) {
  const std::int64_t position = machine.layout.position;
  return position != 0 ? Value::integer(position)
                       : Value::error("no template is making the text of a solution");
}

/// A template drops a solution whose text is an error, so a mistake in the program is also a warning.
Value warn_unless_bound(Machine& machine, std::string_view function, Value result) {
  if (!result.is_bound()) machine.warn(std::string(function) + ": " + machine.error_detail);
  return result;
}

Value format(Machine& machine, Arguments arguments) {
  const Value& pattern = arguments[0];
  if (pattern.is(Kind::Iri)) require_trust(machine, "st:format of an IRI");
  const auto filled = [&] {
    const std::string text = pattern.is(Kind::Iri) ? machine.data().read(pattern.text()) : pattern.lexical();
    return Value::string(java_format(text, arguments.subspan(1)));
  };
  return warn_unless_bound(machine, "st:format", attempt(machine, "the pattern cannot be filled in", filled));
}

Value conjunction(Machine&, Arguments arguments) {
  if (!arguments[0].is(Kind::List)) return Value::error("the argument is not a list");
  const auto holds = [](const Value& item) { return effective_boolean(item).value_or(false); };
  return Value::boolean(std::ranges::all_of(items_of(arguments[0]), holds));
}

/// `escape` gives what stands for a byte, or nothing if it stands for itself.
template <class Escape>
Value escaped(Machine& machine, std::string_view text, Escape escape) {
  std::string out;
  for (const char& byte : text) {
    const std::string_view replacement = escape(byte);
    out += replacement.empty() ? std::string_view(&byte, 1) : replacement;
    machine.budget().require(&Limits::string_bytes, out.size());
  }
  return Value::string(out);
}

std::string text_of(const Value& value) {
  std::string text;
  append_text(text, value);
  return text;
}

std::string_view html_reference(char byte) {
  switch (byte) {
    case '&': return "&amp;";
    case '<': return "&lt;";
    case '>': return "&gt;";
    case '"': return "&quot;";
    case '\'': return "&#39;";
    case '\0': return "\uFFFD";
    default: return {};
  }
}

/// A parser turns the white space in an attribute into spaces, unless it is a reference.
std::string_view xml_reference(char byte) {
  switch (byte) {
    case '\t': return "&#9;";
    case '\n': return "&#10;";
    case '\r': return "&#13;";
    default:
      if (static_cast<unsigned char>(byte) >= ' ') return html_reference(byte);
      throw Failure("XML cannot hold the character U+00" + to_hex({&byte, 1}));
  }
}

Value escape_html(Machine& machine, Arguments arguments) {
  return escaped(machine, text_of(arguments[0]), html_reference);
}

Value escape_xml(Machine& machine, Arguments arguments) {
  const auto escape = [&] {
    const std::string text = text_of(arguments[0]);
    if (text.find("\uFFFE") != std::string::npos || text.find("\uFFFF") != std::string::npos)
      throw Failure("XML cannot hold the characters U+FFFE and U+FFFF");
    return escaped(machine, text, xml_reference);
  };
  return warn_unless_bound(machine, "ext:escape-xml", attempt(machine, "XML cannot hold the text", escape));
}

/// Without `<`, the string cannot end the script element that it may stand in.
Value escape_json(Machine& machine, Arguments arguments) {
  std::string quoted;
  append_quoted(quoted, text_of(arguments[0]));
  return escaped(machine, std::string_view(quoted).substr(1, quoted.size() - 2),
                 [](char byte) { return std::string_view(byte == '<' ? "\\u003C" : ""); });
}

using enum Entry::Purity;

// clang-format off
constexpr Entry table[] = {
    {"concat", {0, any}, Pure, concat, "The lexical forms of any values, joined.", "st:concat('No. ', 7)", "\"No. 7\""},
    {"format", {1, any}, Impure, format, "Fills in a pattern of Java's formatter, or one in the file at an IRI.", "st:format('%s: %06.2f', 'tea', 2.5)", "\"tea: 002.50\""},
    {"nl", {0, 1}, Impure, new_line, "A line break and the indentation, after adding a number to its level.", "strlen(st:nl(2))", "5"},
    {"indent", {1, 1}, Impure, indent, "Adds a number to the level of indentation, and gives the empty string.", "strlen(concat(st:indent(1), st:nl()))", "3"},
    {"number", {0, 0}, Impure, number, "The position of the solution whose text a template or a group is making, from 1.", "safe(st:number())", "false"},
    {"agg_and", {1, 1}, Pure, conjunction, "Whether all items of a list are true. It is a body for st:aggregate.", "st:agg_and(xt:list(true, false))", "false"},
};

constexpr Entry escapes[] = {
    {"escape-html", {1, 1}, Pure, escape_html, "A value's text, for the content or a quoted attribute of an HTML element.", "ext:escape-html('salt & <b>')", "\"salt &amp; &lt;b&gt;\""},
    {"escape-xml", {1, 1}, Pure, escape_xml, "A value's text, for the content or an attribute of an XML element.", "ext:escape-xml('1 < 2')", "\"1 &lt; 2\""},
    {"escape-json", {1, 1}, Pure, escape_json, "A value's text, for the inside of a JSON string.", "strlen(ext:escape-json('6\" nail'))", "8"},
};
// clang-format on

}  // namespace

void add_text_functions(Registry& registry) {
  add_table(registry, ns::st, table);
  add_table(registry, ns::ext, escapes);
}

}  // namespace rasqal_ext::ldscript
