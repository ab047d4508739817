#include "connection.h"

#include "datatypes/utf8.h"
#include "harness.h"
#include "plugin/storage/indexed/indexed_store.h"

namespace rasqal_ext::fuzz {

void execute(std::string_view language, std::string_view text, std::string_view data, RowWriter& writer) {
  static auto* const connection = new connection::Connection;
  connection::RequestOptions options{.limits = current_budget().limits()};
  options.limits.timeout_ms = 1000;
  options.limits.memory_bytes = 64 << 20;
  options.rights.deny(Right::Files, "no files");
  options.rights.deny(Right::Network, "no network");
  options.rights.deny(Right::Publish, "nothing outlasts one input");
  try {
    Dictionary terms;
    Quads quads = documents::RdfLoader(connection->private_world(), {}, options.rights)
                      .read({std::string(base_iri), documents::bytes_of(data)}, terms, {.blank_prefix = "d"});
    connection->execute(
        language, text,
        std::make_shared<storage::IndexedStore>(std::move(terms), std::move(quads), QuadSet::Union::Kept),
        options, writer);
  } catch (const Failure& failure) {
    const std::string_view message = failure.what();
    require(!message.empty() && first_invalid_utf8(message) == std::string_view::npos, "the message is UTF-8",
            message);
  }
}

}  // namespace rasqal_ext::fuzz
