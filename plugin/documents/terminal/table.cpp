#include <algorithm>
#include <chrono>
#include <numeric>
#include <utility>
#include <vector>

#include "plugin/documents/prefix_table.h"
#include "plugin/documents/terminal/characters.h"
#include "plugin/documents/terminal/terminal.h"

namespace rasqal_ext::documents {
namespace {

using Clock = std::chrono::steady_clock;
using Widths = std::vector<std::size_t>;

/// Rows wait to be measured together, but only so many, so large and so long.
constexpr std::size_t most_held_rows = 1000;
constexpr std::size_t most_held_bytes = 1 << 20;
constexpr std::chrono::milliseconds longest_wait{500};

constexpr std::size_t separator_width = 3;
/// Text that is wrapped more tightly cannot be read.
constexpr std::size_t narrowest_wrapped_column = 12;

struct Cell {
  explicit Cell(std::string_view raw = {}, bool of_number = false)
      : text(with_controls_escaped(raw)), width(display_width(text)), is_number(of_number) {}

  std::string text;
  std::size_t width;
  bool is_number;
};
using Row = std::vector<Cell>;

/// The term as Turtle, with a prefixed name for its IRI or its datatype where there is one.
std::string short_term(const Value& term, PrefixTable& prefixes) {
  const bool is_iri = term.is(Kind::Iri);
  if (std::optional<std::string> name = is_iri ? prefixes.shorten(term.text()) : std::nullopt) return *name;
  std::string text = to_turtle(term);
  if (term.is_resource() || !text.ends_with('>')) return text;
  if (const std::optional<std::string> name = prefixes.shorten(term.datatype_iri()))
    text.replace(text.rfind("^^<") + 2, std::string::npos, *name);
  return text;
}

std::size_t total_of(const Widths& widths) {
  return std::accumulate(widths.begin(), widths.end(), separator_width * (widths.size() - 1));
}

Widths capped(Widths widths, std::size_t cap) {
  for (std::size_t& width : widths) width = std::min(width, cap);
  return widths;
}

/// Narrows the widest columns. Empty if that is not enough.
Widths fitted(const Widths& wanted, std::size_t room) {
  if (room == 0 || total_of(wanted) <= room) return wanted;
  std::size_t cap = room;
  while (cap >= narrowest_wrapped_column && total_of(capped(wanted, cap)) > room) --cap;
  return cap >= narrowest_wrapped_column || wanted.size() == 1 ? capped(wanted, cap) : Widths();
}

void append_rule(std::string& out, const Widths& widths, const char* line, const char* crossing) {
  for (const std::size_t& width : widths) {
    if (&width != widths.data()) out.append(line).append(crossing).append(line);
    for (std::size_t count = 0; count < width; ++count) out += line;
  }
  out += '\n';
}

void append_row(std::string& out, const Row& row, const Widths& widths,
                const std::vector<bool>& at_right = {}) {
  std::vector<std::vector<std::string_view>> cells;
  std::size_t height = 1;
  for (std::size_t column = 0; column < row.size(); ++column)
    height = std::max(height, cells.emplace_back(wrapped(row[column].text, widths[column])).size());
  for (std::size_t line = 0; line < height; ++line) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string_view part = line < cells[column].size() ? cells[column][line] : "";
      const std::size_t padding = widths[column] - std::min(widths[column], display_width(part));
      const std::size_t before = !at_right.empty() && at_right[column] && !part.empty() ? padding : 0;
      if (column != 0) out += part.empty() && column + 1 == row.size() ? " │" : " │ ";
      out.append(before, ' ').append(part);
      if (column + 1 != row.size()) out.append(padding - before, ' ');
    }
    out += '\n';
  }
}

class Table final : public RowWriter {
 public:
  Table(TextSink sink, Prefixes prefixes, std::size_t room)
      : sink_(std::move(sink)),
        prefixes_(std::move(prefixes), [](auto, auto) { return true; }),
        room_(room) {}

  void boolean(bool truth) override { sink_(truth ? "true\n" : "false\n"); }

  void begin(std::span<const std::string> columns) override {
    for (const std::string& name : columns) wanted_.push_back(head_.emplace_back(name).width);
    has_only_numbers_.assign(columns.size(), true);
  }

  bool row(std::span<const Value> values) override {
    if (held_.empty()) held_since_ = Clock::now();
    Row& row = held_.emplace_back();
    for (std::size_t column = 0; column < values.size(); ++column) {
      const Cell& cell = row.emplace_back(cell_of(values[column]));
      wanted_[column] = std::max(wanted_[column], cell.width);
      held_bytes_ += cell.text.size();
      if (!cell.is_number && !cell.text.empty()) has_only_numbers_[column] = false;
    }
    if (held_.size() >= most_held_rows || held_bytes_ >= most_held_bytes ||
        Clock::now() - held_since_ >= longest_wait)
      show_held_rows();
    return true;
  }

  void end() override {
    show_held_rows();
    sink_("(" + std::to_string(shown_rows_) + (shown_rows_ == 1 ? " row)\n" : " rows)\n"));
  }

 private:
  Cell cell_of(const Value& term) {
    if (!term.is_bound()) return Cell();
    if (term.is_numeric() && term.lexical().find_first_of(" \t\r\n") == std::string::npos)
      return Cell(term.lexical(), true);
    return Cell(short_term(term, prefixes_));
  }

  void show_held_rows() {
    std::string out;
    if (!head_.empty()) {
      const Widths widths = fitted(wanted_, room_);
      widths.empty() ? append_records(out) : append_lines(out, widths);
    }
    shown_rows_ += held_.size();
    held_.clear();
    held_bytes_ = 0;
    sink_(out);
  }

  /// Columns that have had to change get their names again.
  void append_lines(std::string& out, const Widths& widths) {
    bool follows_row = widths == shown_widths_;
    if (!follows_row) {
      if (shown_rows_ != 0) out += '\n';
      append_row(out, head_, widths, has_only_numbers_);
      append_rule(out, widths, "─", "┼");
      shown_widths_ = widths;
    }
    for (const Row& row : held_) {
      // Only rules tell where a wrapped row starts and ends.
      const bool is_wrapped = !std::ranges::equal(row, widths, std::less_equal<>(), &Cell::width);
      if (follows_row && (is_wrapped || was_wrapped_)) append_rule(out, widths, "┈", "┼");
      append_row(out, row, widths, has_only_numbers_);
      follows_row = true;
      was_wrapped_ = is_wrapped;
    }
  }

  /// For too many columns: a line for each value.
  void append_records(std::string& out) {
    const std::size_t room = std::max(room_, separator_width + 4) - separator_width;
    const std::size_t names = std::min(std::ranges::max(head_, {}, &Cell::width).width, room / 2);
    const Widths widths{names, std::min(std::ranges::max(wanted_), room - names)};
    for (Row& row : held_) {
      append_rule(out, widths, "─", "┼");
      for (std::size_t column = 0; column < row.size(); ++column) {
        append_row(out, {head_[column], std::move(row[column])}, widths);
      }
    }
  }

  TextSink sink_;
  PrefixTable prefixes_;
  std::size_t room_;
  Row head_;
  /// Of the widest cells so far.
  Widths wanted_;
  std::vector<bool> has_only_numbers_;
  Widths shown_widths_;
  bool was_wrapped_ = false;
  std::size_t shown_rows_ = 0;
  std::vector<Row> held_;
  std::size_t held_bytes_ = 0;
  Clock::time_point held_since_;
};

}  // namespace

std::unique_ptr<RowWriter> new_terminal_table(TextSink sink, Prefixes prefixes, std::size_t width) {
  return std::make_unique<Table>(std::move(sink), std::move(prefixes), width);
}

}  // namespace rasqal_ext::documents
