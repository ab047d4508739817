#include "connection.h"
#include "datatypes/vocabulary.h"
#include "harness.h"

namespace rasqal_ext::fuzz {
namespace {

/// Looks at a report, or at its table.
class Reader final : public RowWriter {
 public:
  void boolean(bool /*truth*/) override { require(false, "the answer is a graph or a table"); }
  void begin(std::span<const std::string> columns) override { is_graph_ = columns.size() == 3; }
  bool row(std::span<const Value> values) override {
    require(values[0].is_bound() && values[is_graph_ ? 2 : 3].is_bound(),
            "a triple is whole, and a row has a message");
    if (is_graph_ && values[1].text() == ns::sh("conforms")) conforms_ = values[2].truth();
    if (is_graph_ && values[1].text() == ns::sh("result")) has_result_ = true;
    return true;
  }
  void end() override {
    require(!is_graph_ || conforms_ == !has_result_, "a report conforms if it has no result");
  }

 private:
  bool is_graph_ = false;
  std::optional<bool> conforms_;
  bool has_result_ = false;
};

}  // namespace

/// The input is both the shapes and the data.
void exercise(std::string_view input) {
  for (const char* language : {"shacl", "shacl-table"}) {
    Reader reader;
    execute(language, input, input, reader);
  }
}

}  // namespace rasqal_ext::fuzz
