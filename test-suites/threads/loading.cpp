// Reading and indexing a document with several threads.
#include <algorithm>
#include <string>
#include <thread>
#include <vector>

#include "catch.h"
#include "plugin/documents/turtle/pieces.h"

using namespace rasqal_ext;

namespace {

/// Each triple by its object, as ids.
std::vector<Triple> loaded(const std::string& text, unsigned threads) {
  Budget budget({.threads = threads});
  const CurrentQueryScope scope({&budget});
  Dictionary terms;
  QuadCollector collector(terms);
  documents::QuadBuilder builder(collector, "b");
  const auto source = [bytes = documents::bytes_of(text),
                       caller = std::this_thread::get_id()](std::span<char> room) {
    return std::this_thread::get_id() == caller ? bytes(room) : 0;
  };
  documents::turtle::read_in_pieces(source, documents::turtle::Dialect::NTriples, builder, nullptr);
  const SortedTriples sorted(std::move(collector.quads[no_context]));
  return {sorted.by_object().begin(), sorted.by_object().end()};
}

}  // namespace

TEST_CASE("threads read and sort a document as one does") {
  constexpr std::size_t count = 140'000;
  std::string text;
  for (std::size_t number = 0; number < count; ++number)
    text += "_:s" + std::to_string(number / 9) + " <urn:p> \"" + std::to_string(number % 997) + "\"@en .\n";
  const std::vector<Triple> expected = loaded(text, 1);
  CHECK(expected.size() == count);
  CHECK(std::ranges::equal(loaded(text, 3), expected));
  CHECK_THROWS_AS(loaded(text.insert(text.size() / 2, "\noops\n"), 3), Failure);
}
