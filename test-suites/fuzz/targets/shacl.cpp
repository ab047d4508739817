#include "datatypes/utf8.h"
#include "datatypes/vocabulary.h"
#include "harness.h"
#include "plugin/connection/connection.h"
#include "plugin/storage/indexed/indexed_store.h"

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
  static auto* const connection = new connection::Connection;
  connection::RequestOptions options{.limits = current_budget().limits()};
  options.limits.timeout_ms = 1000;
  options.limits.memory_bytes = 64 << 20;
  options.rights.deny(Right::Files, "no files");
  options.rights.deny(Right::Network, "no network");
  try {
    Dictionary terms;
    Quads quads =
        documents::RdfLoader(connection->private_world(), {}, options.rights)
            .read({std::string(base_iri), documents::bytes_of(input)}, terms, {.blank_prefix = "d"});
    const auto store =
        std::make_shared<storage::IndexedStore>(std::move(terms), std::move(quads), QuadSet::Union::Kept);
    for (const char* language : {"shacl", "shacl-table"}) {
      Reader reader;
      connection->execute(language, input, store, options, reader);
    }
  } catch (const Failure& failure) {
    const std::string_view message = failure.what();
    require(!message.empty() && first_invalid_utf8(message) == std::string_view::npos, "the message is UTF-8",
            message);
  }
}

}  // namespace rasqal_ext::fuzz
