#include "datatypes/results/table.h"

#include <algorithm>
#include <vector>

#include "datatypes/utf8.h"

namespace rasqal_ext {
namespace {

class TableWriter final : public TextWriter {
 public:
  using TextWriter::TextWriter;

 private:
  using Line = std::vector<std::string>;

  void append_boolean(std::string& out, std::string_view truth) override {
    lines_ = {Line{"boolean"}, Line{std::string(truth)}};
    append_foot(out);
  }

  void append_head(std::string& /*out*/, std::span<const std::string> columns) override {
    lines_.emplace_back(columns.begin(), columns.end());
  }

  void append_row(std::string& /*out*/, std::span<const Value> values) override {
    Line& line = lines_.emplace_back();
    line.reserve(values.size());
    for (const Value& value : values) line.push_back(value.is_bound() ? to_turtle(value) : "");
  }

  void append_foot(std::string& out) override {
    std::vector<std::size_t> widths(lines_[0].size());
    for (const Line& line : lines_) {
      for (std::size_t column = 0; column < widths.size(); ++column)
        widths[column] = std::max(widths[column], count_code_points(line[column]));
    }
    std::size_t total = 1;
    for (const std::size_t width : widths) total += width + 3;
    out.append(total, '-') += '\n';
    for (const Line& line : lines_) {
      for (std::size_t column = 0; column < widths.size(); ++column) {
        out.append("| ")
            .append(line[column])
            .append(widths[column] - count_code_points(line[column]) + 1, ' ');
      }
      out += "|\n";
      if (&line == lines_.data()) out.append(total, '=') += '\n';
    }
    out.append(total, '-') += '\n';
  }

  std::vector<Line> lines_;
};

}  // namespace

std::unique_ptr<RowWriter> new_table_writer(TextSink sink) {
  return std::make_unique<TableWriter>(std::move(sink));
}

}  // namespace rasqal_ext
