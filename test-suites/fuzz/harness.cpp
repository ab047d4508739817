#include "harness.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "datatypes/failure.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"

namespace rasqal_ext::fuzz {

void require(bool holds, std::string_view claim, std::string_view detail) {
  if (holds) return;
  std::cerr << "It is not true that " << claim << ": " << detail << '\n';
  std::abort();
}

void parse_or_refuse(std::string_view text, absl::FunctionRef<void()> parse) {
  try {
    parse();
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure& failure) {
    const std::string_view message = failure.what();
    const auto [line, column] = failure.place();
    const auto line_ends = std::ranges::count(text, '\n') + std::ranges::count(text, '\r');
    require(!message.empty() && first_invalid_utf8(message) == std::string_view::npos, "the message is UTF-8",
            message);
    require(message.ends_with('^'), "the message is whole, and points into its line", message);
    require(line >= 1 && line <= line_ends + 1 && column >= 1 && column <= std::ssize(text) + 1,
            "the place lies in the text", message);
  }
}

std::string_view take_line(std::string_view& input) {
  const std::string_view line = input.substr(0, input.find('\n'));
  input.remove_prefix(std::min(line.size() + 1, input.size()));
  return line;
}

}  // namespace rasqal_ext::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace rasqal_ext;
  // Low enough for short inputs to reach them, and for a thread's ordinary stack.
  Budget budget({.nesting = 200, .digits = 1'000, .string_bytes = 1 << 20, .regex_steps = 100'000});
  const CurrentQueryScope scope({&budget});
  try {
    fuzz::exercise({reinterpret_cast<const char*>(data), size});
  } catch (const LimitExceeded& limit) {
    fuzz::require(*limit.what() != '\0', "a limit is refused with a message");
  }
  return 0;
}
