#include "datatypes/results/markup.h"

#include <array>
#include <vector>

#include "datatypes/binary.h"
#include "datatypes/failure.h"

namespace rasqal_ext {
namespace {

constexpr std::array<bool, 256> is_special = [] {
  std::array<bool, 256> special{};
  for (unsigned char control = 0; control < ' '; ++control)
    special[control] = control != '\n' && control != '\t';
  special['&'] = special['<'] = special['>'] = special['"'] = true;
  return special;
}();

std::string_view reference_to(char special) {
  switch (special) {
    case '&': return "&amp;";
    case '<': return "&lt;";
    case '>': return "&gt;";
    case '"': return "&quot;";
    case '\r': return "&#xD;";
    default:
      throw Failure("XML and HTML cannot hold the character U+00" + to_hex({&special, 1}) +
                    "; the formats json, csv and tsv can");
  }
}

void append_markup(std::string& out, std::string_view text) {
  std::size_t copied = 0;
  for (std::size_t index = 0; index < text.size(); ++index) {
    if (!is_special[static_cast<unsigned char>(text[index])]) continue;
    out.append(text, copied, index - copied).append(reference_to(text[index]));
    copied = index + 1;
  }
  out.append(text, copied);
}

class XmlWriter final : public TextWriter {
 public:
  using TextWriter::TextWriter;

 private:
  static constexpr std::string_view opening =
      "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"
      "<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n  <head>\n";

  void append_boolean(std::string& out, std::string_view truth) override {
    out.append(opening).append("  </head>\n  <boolean>").append(truth).append("</boolean>\n</sparql>\n");
  }

  void append_head(std::string& out, std::span<const std::string> columns) override {
    out += opening;
    for (const std::string& name : columns) {
      std::string escaped;
      append_markup(escaped, name);
      out.append("    <variable name=\"").append(escaped).append("\"/>\n");
      binding_tags_.push_back("      <binding name=\"" + escaped + "\">");
    }
    out += "  </head>\n  <results>\n";
  }

  void append_row(std::string& out, std::span<const Value> values) override {
    out += "    <result>\n";
    for (std::size_t column = 0; column < values.size(); ++column) {
      const Value& value = values[column];
      if (!value.is_bound()) continue;
      out += binding_tags_[column];
      if (value.is(Kind::Iri)) {
        append_markup(out += "<uri>", value.text());
        out += "</uri></binding>\n";
      } else if (value.is(Kind::Blank)) {
        append_markup(out += "<bnode>", value.text());
        out += "</bnode></binding>\n";
      } else {
        append_literal(out, value);
        out += "</literal></binding>\n";
      }
    }
    out += "    </result>\n";
  }

  void append_foot(std::string& out) override { out += "  </results>\n</sparql>\n"; }

  /// Without its end tag.
  void append_literal(std::string& out, const Value& literal) {
    if (literal.is(Kind::LangString)) {
      append_markup(out += "<literal xml:lang=\"", literal.language());
      out += "\">";
    } else if (const std::string_view datatype = written_datatype(literal); !datatype.empty()) {
      append_markup(out += "<literal datatype=\"", datatype);
      out += "\">";
    } else {
      out += "<literal>";
    }
    append_markup(out, text_of(literal));
  }

  std::vector<std::string> binding_tags_;  ///< the start tag for each column
};

class HtmlWriter final : public TextWriter {
 public:
  using TextWriter::TextWriter;

 private:
  static constexpr std::string_view opening =
      "<!DOCTYPE html>\n<html xmlns=\"http://www.w3.org/1999/xhtml\">\n<head>\n  <meta charset=\"utf-8\"/>\n"
      "  <title>SPARQL Query Results</title>\n</head>\n<body>\n";
  static constexpr std::string_view closing = "</body>\n</html>\n";

  void append_boolean(std::string& out, std::string_view truth) override {
    out.append(opening).append("  <p id=\"result\">").append(truth).append("</p>\n").append(closing);
  }

  void append_head(std::string& out, std::span<const std::string> columns) override {
    out.append(opening).append("  <table id=\"results\" border=\"1\">\n    <tr>");
    for (const std::string& name : columns) {
      append_markup(out += "<th>?", name);
      out += "</th>";
    }
    out += "</tr>\n";
  }

  void append_row(std::string& out, std::span<const Value> values) override {
    out += "    <tr class=\"result\">";
    for (const Value& value : values) {
      if (!value.is_bound()) {
        out += "<td class=\"unbound\">";
      } else if (value.is(Kind::Iri)) {
        append_iri(out += "<td class=\"uri\">", value.text());
      } else if (value.is(Kind::Blank)) {
        append_markup(out += "<td class=\"blank\">_:", value.text());
      } else {
        append_literal(out += "<td class=\"literal\">", value);
      }
      out += "</td>";
    }
    out += "</tr>\n";
  }

  void append_foot(std::string& out) override { out.append("  </table>\n").append(closing); }

  static void append_iri(std::string& out, std::string_view iri) {
    if (!iri.starts_with("http://") && !iri.starts_with("https://")) return append_markup(out, iri);
    append_markup(out += "<a href=\"", iri);
    append_markup(out += "\">", iri);
    out += "</a>";
  }

  void append_literal(std::string& out, const Value& literal) {
    append_markup(out, text_of(literal));
    if (literal.is(Kind::LangString)) {
      append_markup(out += "<small>@", literal.language());
      out += "</small>";
    } else if (const std::string_view datatype = written_datatype(literal); !datatype.empty()) {
      append_markup(out += "<small>^^", datatype);
      out += "</small>";
    }
  }
};

}  // namespace

std::unique_ptr<RowWriter> new_xml_writer(TextSink sink) {
  return std::make_unique<XmlWriter>(std::move(sink));
}

std::unique_ptr<RowWriter> new_html_writer(TextSink sink) {
  return std::make_unique<HtmlWriter>(std::move(sink));
}

}  // namespace rasqal_ext
