#include "datatypes/results/json.h"

#include <utility>
#include <vector>

namespace rasqal_ext {
namespace {

/// The white space is stock Rasqal's, odd as it is, because programs search the text.
class JsonWriter final : public TextWriter {
 public:
  using TextWriter::TextWriter;

 private:
  void append_boolean(std::string& out, std::string_view truth) override {
    out.append("{\n  \"head\": {\n  },\n  \"boolean\" : ").append(truth).append("\n}\n");
  }

  void append_head(std::string& out, std::span<const std::string> columns) override {
    out += "{\n  \"head\": {\n    \"vars\": [ ";
    for (const std::string& name : columns) {
      if (!names_.empty()) out += ", ";
      append_quoted(names_.emplace_back(), name);
      out += names_.back();
    }
    out += " ]\n  },\n  \"results\": {\n    \"bindings\" : [\n";
  }

  void append_row(std::string& out, std::span<const Value> values) override {
    out += std::exchange(has_rows_, true) ? ",\n      {\n" : "      {\n";
    bool is_first = true;
    for (std::size_t column = 0; column < values.size(); ++column) {
      if (!values[column].is_bound()) continue;
      out += std::exchange(is_first, false) ? "        " : ",\n        ";
      append_term(out += names_[column], values[column]);
    }
    out += "\n      }";
  }

  void append_foot(std::string& out) override { out += "\n    ]\n  }\n}\n"; }

  /// From the end of its name.
  void append_term(std::string& out, const Value& term) {
    using namespace std::string_view_literals;
    out += term.is(Kind::Iri)     ? R"( : { "type": "uri", "value": )"sv
           : term.is(Kind::Blank) ? R"( : { "type": "bnode", "value": )"sv
                                  : R"( : { "type": "literal", "value": )"sv;
    append_quoted(out, text_of(term));
    if (term.is(Kind::LangString)) {
      append_quoted(out += ",\n      \"xml:lang\" : ", term.language());
    } else if (const std::string_view datatype = written_datatype(term); !datatype.empty()) {
      append_quoted(out += ",\n      \"datatype\" : ", datatype);
    }
    out += " }";
  }

  std::vector<std::string> names_;  ///< of the columns, in quotes
  bool has_rows_ = false;
};

}  // namespace

std::unique_ptr<RowWriter> new_json_writer(TextSink sink) {
  return std::make_unique<JsonWriter>(std::move(sink));
}

}  // namespace rasqal_ext
