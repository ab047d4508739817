#include "plugin/database/output.h"

#include <optional>

#include "datatypes/results/formats.h"
#include "datatypes/results/result_set.h"
#include "ldscript/values/printing.h"
#include "plugin/documents/quad_builder.h"
#include "plugin/documents/rdf_writer.h"
#include "plugin/documents/terminal/terminal.h"

namespace rasqal_ext::database {
namespace {

using Row = std::span<const Value>;

/// For an answer in which only the rows count.
class EachRow : public RowWriter {
 public:
  explicit EachRow(std::function<void(Row)> write) : write_(std::move(write)) {}

  void boolean(bool /*truth*/) override {}
  void begin(std::span<const std::string> /*columns*/) override {}
  bool row(Row values) override { return write_(values), true; }
  void end() override {}

 private:
  std::function<void(Row)> write_;
};

/// A graph, or rows and booleans as a result set.
class RdfOutput final : public RowWriter {
 public:
  RdfOutput(bool is_graph, redland::PrivateWorld& private_world, documents::WriteOptions options)
      : writer_(private_world, std::move(options)) {
    if (is_graph) return;
    result_set_.emplace(
        [count = 0ULL]() mutable { return Value::blank("resultSet" + std::to_string(count++)); },
        [this](const auto&... terms) { writer_.write(terms..., {}); });
  }

  void boolean(bool truth) override {
    result_set_->boolean(truth);
    end();
  }
  void begin(std::span<const std::string> columns) override {
    if (result_set_) result_set_->begin(columns);
  }
  bool row(Row values) override {
    if (result_set_) return result_set_->row(values);
    writer_.write(values[0], values[1], values[2], values.size() > 3 ? values[3] : Value());
    return true;
  }
  void end() override { writer_.finish(); }

 private:
  documents::RdfWriter writer_;
  std::optional<ResultSetWriter> result_set_;
};

}  // namespace

std::unique_ptr<RowWriter> new_writer(Form form, const Output& output, redland::PrivateWorld& private_world,
                                      documents::WriteOptions options) {
  if (form == Form::Update || form == Form::Nothing) return std::make_unique<EachRow>([](Row) {});
  const TextSink sink =
      output.terminal_width != 0 ? documents::escaping_controls(options.sink) : options.sink;
  const bool is_for_people = output.format.empty();
  if (form == Form::Value)
    return std::make_unique<EachRow>([sink](Row values) { sink(ldscript::printed(values[0]) + "\n"); });
  if (form == Form::Text && is_for_people)
    return std::make_unique<EachRow>([sink](Row values) { sink(values[0].text()); });
  if (form != Form::Graph) {
    if (is_for_people)
      return documents::new_terminal_table(options.sink, std::move(options.prefixes), output.terminal_width);
    if (const TextFormat* format = find_text_format(output.format)) return format->new_writer(sink);
    documents::add_prefix(options.prefixes, "rs", "http://www.w3.org/2001/sw/DataAccess/tests/result-set#");
  }
  options.sink = sink;
  options.is_awaited = true;
  options.syntax = is_for_people ? "trig" : output.format;
  if (!documents::can_write(private_world.raptor(), options.syntax.c_str()))
    throw Failure("the format '" + output.format + "' cannot hold " +
                  (form == Form::Graph ? "a graph" : "rows"));
  return std::make_unique<RdfOutput>(form == Form::Graph, private_world, std::move(options));
}

}  // namespace rasqal_ext::database
