// The input is a media type, a charset and a reply. The first two have a line each.
#include "plugin/documents/sparql/results.h"

#include <array>
#include <optional>

#include "datatypes/utf8.h"
#include "harness.h"

namespace rasqal_ext::fuzz {
namespace {

/// The rows as text; empty if the reply is refused.
std::optional<std::string> read_in_pieces(std::string_view input, std::size_t piece_size) {
  const std::string_view media_type = take_line(input);
  const std::string charset(take_line(input));
  const std::array<std::string, 2> variables{"x", "y"};
  std::string table;
  const auto sink = [&](std::span<const Value> row) {
    for (const Value& term : row) table += (term.is_bound() ? to_turtle(term) : "") + "\t";
    table += "\n";
    return true;
  };
  documents::sparql::RowBuilder rows(variables, "b", sink);
  const auto pieces = [whole = documents::bytes_of(input), piece_size](std::span<char> buffer) {
    return whole(buffer.first(std::min(buffer.size(), piece_size)));
  };
  try {
    documents::sparql::read_results(pieces, media_type, charset, rows);
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure& failure) {
    const std::string_view message = failure.what();
    require(!message.empty() && first_invalid_utf8(message) == std::string::npos, "the message is UTF-8",
            message);
    return std::nullopt;
  }
  return table;
}

}  // namespace

void exercise(std::string_view input) {
  const std::optional<std::string> rows = read_in_pieces(input, documents::chunk_size);
  require(!rows || first_invalid_utf8(*rows) == std::string::npos, "the terms are UTF-8");
  const std::optional<std::string> again = read_in_pieces(input, 7);
  require(!rows || !again || rows == again, "the rows do not depend on how the bytes arrive");
}

}  // namespace rasqal_ext::fuzz
