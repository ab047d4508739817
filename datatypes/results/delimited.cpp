#include "datatypes/results/delimited.h"

#include <algorithm>

namespace rasqal_ext {
namespace {

template <class Item, class Append>
void append_line(std::string& out, std::span<const Item> items, char separator, std::string_view ending,
                 Append append) {
  for (const Item& item : items) {
    if (&item != items.data()) out += separator;
    append(item);
  }
  out += ending;
}

class CsvWriter final : public TextWriter {
 public:
  using TextWriter::TextWriter;

 private:
  void append_boolean(std::string& out, std::string_view truth) override {
    out.append("boolean\r\n").append(truth).append("\r\n");
  }

  void append_head(std::string& out, std::span<const std::string> columns) override {
    append_line(out, columns, ',', "\r\n", [&](const std::string& name) { out += name; });
  }

  void append_row(std::string& out, std::span<const Value> values) override {
    append_line(out, values, ',', "\r\n", [&](const Value& value) { append_field(out, value); });
  }

  void append_field(std::string& out, const Value& value) {
    const std::string_view text = text_of(value);
    const bool needs_quotes =
        std::ranges::any_of(text, [](char c) { return c == '"' || c == ',' || c == '\r' || c == '\n'; });
    if (needs_quotes) out += '"';
    if (value.is(Kind::Blank)) out += "_:";
    if (!needs_quotes) {
      out += text;
      return;
    }
    for (const char character : text) {
      if (character == '"') out += '"';
      out += character;
    }
    out += '"';
  }
};

class TsvWriter final : public TextWriter {
 public:
  using TextWriter::TextWriter;

 private:
  void append_boolean(std::string& out, std::string_view truth) override {
    out.append("?boolean\n").append(truth).append("\n");
  }

  void append_head(std::string& out, std::span<const std::string> columns) override {
    append_line(out, columns, '\t', "\n", [&](const std::string& name) { out.append("?").append(name); });
  }

  void append_row(std::string& out, std::span<const Value> values) override {
    append_line(out, values, '\t', "\n", [&](const Value& value) {
      if (value.is_bound()) out += to_turtle(value);
    });
  }
};

}  // namespace

std::unique_ptr<RowWriter> new_csv_writer(TextSink sink) {
  return std::make_unique<CsvWriter>(std::move(sink));
}

std::unique_ptr<RowWriter> new_tsv_writer(TextSink sink) {
  return std::make_unique<TsvWriter>(std::move(sink));
}

}  // namespace rasqal_ext
