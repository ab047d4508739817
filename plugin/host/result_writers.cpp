#include "plugin/host/result_writers.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "datatypes/binary.h"
#include "datatypes/failure.h"
#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"
#include "plugin/documents/rdf_writer.h"

namespace rasqal_ext::host {
namespace {

using Type = Cell::Type;

constexpr Namespace rs{"rs", "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"};

bool is_control(char character) { return static_cast<unsigned char>(character) < 0x20; }

void append_markup(std::string& out, std::string_view text) {
  for (const char character : text) {
    switch (character) {
      case '&': out += "&amp;"; break;
      case '<': out += "&lt;"; break;
      case '>': out += "&gt;"; break;
      case '"': out += "&quot;"; break;
      case '\r': out += "&#xD;"; break;
      default:
        if (is_control(character) && character != '\n' && character != '\t') {
          throw Failure("XML and HTML cannot hold the character U+00" + to_hex({&character, 1}) +
                        "; the formats json, csv and tsv can");
        }
        out += character;
    }
  }
}

Value value_of(const Cell& cell) {
  if (cell.type != Type::Literal)
    return cell.type == Type::Iri ? Value::iri(cell.text) : Value::blank(cell.text);
  return cell.datatype.empty() ? Value::lang_string(cell.text, cell.language)
                               : Value::literal(cell.text, cell.datatype);
}

std::string turtle_of(const Cell& cell) {
  return cell.type == Type::Unbound ? "" : to_turtle(value_of(cell));
}

template <class Items, class Append>
void append_separated(std::string& out, const Items& items, std::string_view separator, Append append) {
  for (const auto& item : items) {
    if (&item != items.data()) out += separator;
    append(item);
  }
}

const char* word_for(bool truth) { return truth ? "true" : "false"; }

void append_xml_term(std::string& out, const Cell& cell) {
  const std::string_view tag = cell.type == Type::Iri     ? "uri"
                               : cell.type == Type::Blank ? "bnode"
                                                          : "literal";
  out.append("<").append(tag);
  if (!cell.language.empty() || !cell.datatype.empty()) {
    append_markup(out += cell.language.empty() ? " datatype=\"" : " xml:lang=\"",
                  cell.language.empty() ? cell.datatype : cell.language);
    out += '"';
  }
  append_markup(out += '>', cell.text);
  out.append("</").append(tag).append(">");
}

void append_json_term(std::string& out, const Cell& cell) {
  out.append(R"({"type": ")")
      .append(cell.type == Type::Iri     ? "uri"
              : cell.type == Type::Blank ? "bnode"
                                         : "literal");
  append_quoted(out += R"(", "value": )", cell.text);
  if (!cell.language.empty()) append_quoted(out += R"(, "xml:lang": )", cell.language);
  if (!cell.datatype.empty()) append_quoted(out += R"(, "datatype": )", cell.datatype);
  out += '}';
}

void append_csv_field(std::string& out, const Cell& cell) {
  const bool needs_quotes = cell.text.find_first_of("\",\r\n") != std::string_view::npos;
  if (needs_quotes) out += '"';
  if (cell.type == Type::Blank) out += "_:";
  for (const char character : cell.text) out.append(character == '"' ? 2 : 1, character);
  if (needs_quotes) out += '"';
}

}  // namespace

void write_xml(ResultTable& table) {
  std::string& out = table.out;
  out +=
      "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<sparql "
      "xmlns=\"http://www.w3.org/2005/sparql-results#\">\n  <head>\n";
  for (const std::string& name : table.columns()) {
    append_markup(out += "    <variable name=\"", name);
    out += "\"/>\n";
  }
  out += "  </head>\n";
  if (table.truth()) {
    out.append("  <boolean>").append(word_for(*table.truth())).append("</boolean>\n</sparql>\n");
    return;
  }
  out += "  <results>\n";
  while (table.next_row()) {
    out += "    <result>\n";
    for (std::size_t column = 0; column < table.columns().size(); ++column) {
      if (table.row()[column].type == Type::Unbound) continue;
      append_markup(out += "      <binding name=\"", table.columns()[column]);
      append_xml_term(out += "\">", table.row()[column]);
      out += "</binding>\n";
    }
    out += "    </result>\n";
  }
  out += "  </results>\n</sparql>\n";
}

void write_json(ResultTable& table) {
  std::string& out = table.out;
  if (table.truth()) {
    out.append("{\n  \"head\": {},\n  \"boolean\": ").append(word_for(*table.truth())).append("\n}\n");
    return;
  }
  out += "{\n  \"head\": {\"vars\": [";
  append_separated(out, table.columns(), ", ", [&](const std::string& name) { append_quoted(out, name); });
  out += "]},\n  \"results\": {\"bindings\": [";
  for (const char* opening = "\n    {"; table.next_row(); opening = ",\n    {") {
    out += opening;
    const char* separator = "";
    for (std::size_t column = 0; column < table.columns().size(); ++column) {
      if (table.row()[column].type == Type::Unbound) continue;
      append_quoted(out += std::exchange(separator, ", "), table.columns()[column]);
      append_json_term(out += ": ", table.row()[column]);
    }
    out += '}';
  }
  out += "\n  ]}\n}\n";
}

void write_csv(ResultTable& table) {
  std::string& out = table.out;
  if (table.truth()) {
    out.append("boolean\r\n").append(word_for(*table.truth())).append("\r\n");
    return;
  }
  append_separated(out, table.columns(), ",", [&](const std::string& name) { out += name; });
  for (out += "\r\n"; table.next_row(); out += "\r\n") {
    append_separated(out, table.row(), ",", [&](const Cell& cell) { append_csv_field(out, cell); });
  }
}

void write_tsv(ResultTable& table) {
  std::string& out = table.out;
  if (table.truth()) {
    out.append("?boolean\n").append(word_for(*table.truth())).append("\n");
    return;
  }
  append_separated(out, table.columns(), "\t",
                   [&](const std::string& name) { out.append("?").append(name); });
  for (out += '\n'; table.next_row(); out += '\n') {
    append_separated(out, table.row(), "\t", [&](const Cell& cell) { out += turtle_of(cell); });
  }
}

void write_html(ResultTable& table) {
  std::string& out = table.out;
  out +=
      "<!DOCTYPE html>\n<html xmlns=\"http://www.w3.org/1999/xhtml\">\n<head>\n  <meta charset=\"utf-8\"/>\n"
      "  <title>SPARQL Query Results</title>\n</head>\n<body>\n";
  if (table.truth()) {
    out.append("  <p id=\"result\">").append(word_for(*table.truth())).append("</p>\n</body>\n</html>\n");
    return;
  }
  out += "  <table id=\"results\" border=\"1\">\n    <tr>";
  for (const std::string& name : table.columns()) {
    append_markup(out += "<th>?", name);
    out += "</th>";
  }
  for (out += "</tr>\n"; table.next_row(); out += "</tr>\n") {
    out += "    <tr class=\"result\">";
    for (const Cell& cell : table.row()) {
      constexpr std::array classes{"unbound", "uri", "blank", "literal"};
      out.append("<td class=\"").append(classes.at(static_cast<std::size_t>(cell.type))).append("\">");
      const bool is_link =
          cell.type == Type::Iri && (cell.text.starts_with("http://") || cell.text.starts_with("https://"));
      if (is_link) {
        append_markup(out += "<a href=\"", cell.text);
        out += "\">";
      }
      append_markup(out += cell.type == Type::Blank ? "_:" : "", cell.text);
      if (!cell.language.empty() || !cell.datatype.empty()) {
        append_markup(out += cell.language.empty() ? "<small>^^" : "<small>@",
                      cell.language.empty() ? cell.datatype : cell.language);
        out += "</small>";
      }
      out += is_link ? "</a></td>" : "</td>";
    }
  }
  out += "  </table>\n</body>\n</html>\n";
}

void write_text_table(ResultTable& table) {
  std::vector<std::vector<std::string>> lines{table.columns()};
  if (table.truth()) lines = {{"boolean"}, {word_for(*table.truth())}};
  while (!table.truth() && table.next_row()) {
    std::ranges::transform(table.row(), std::back_inserter(lines.emplace_back()), turtle_of);
  }
  std::vector<std::size_t> widths(lines[0].size());
  for (const std::vector<std::string>& line : lines) {
    for (std::size_t column = 0; column < widths.size(); ++column)
      widths[column] = std::max(widths[column], count_code_points(line[column]));
  }
  std::size_t total = 1;
  for (const std::size_t width : widths) total += width + 3;
  std::string& out = table.out;
  out.append(total, '-') += '\n';
  for (const std::vector<std::string>& line : lines) {
    for (std::size_t column = 0; column < widths.size(); ++column) {
      out.append("| ").append(line[column]).append(widths[column] - count_code_points(line[column]) + 1, ' ');
    }
    out += "|\n";
    if (&line == lines.data()) out.append(total, '=') += '\n';
  }
  out.append(total, '-') += '\n';
}

void write_rdf(ResultTable& table, const std::string& syntax) {
  documents::RdfWriter writer(table.raptor(), syntax, table.stream());
  const auto term = [](std::string_view local) { return Value::iri(rs(local)); };
  std::int64_t blanks = 0;
  const auto new_blank = [&] { return Value::blank("resultSet" + std::to_string(blanks++)); };
  const Value set = new_blank();
  writer.write(set, Value::iri(ns::rdf("type")), term("ResultSet"));
  if (table.truth()) writer.write(set, term("boolean"), Value::boolean(*table.truth()));
  for (const std::string& name : table.columns())
    writer.write(set, term("resultVariable"), Value::string(name));
  for (std::int64_t index = 1; !table.truth() && table.next_row(); ++index) {
    const Value solution = new_blank();
    writer.write(set, term("solution"), solution);
    writer.write(solution, term("index"), Value::integer(index));
    for (std::size_t column = 0; column < table.columns().size(); ++column) {
      if (table.row()[column].type == Type::Unbound) continue;
      const Value binding = new_blank();
      writer.write(solution, term("binding"), binding);
      writer.write(binding, term("variable"), Value::string(table.columns()[column]));
      writer.write(binding, term("value"), value_of(table.row()[column]));
    }
  }
  writer.finish();
}

}  // namespace rasqal_ext::host
