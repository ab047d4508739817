#include "plugin/documents/json_input.h"

#include <utility>

namespace rasqal_ext::documents {

bool JsonInput::take_next_chunk() {
  start_ = place_after(chunk_, start_);
  text_.skip(std::exchange(taken_, 0));
  chunk_ = text_.peek();
  return !chunk_.empty();
}

void JsonInput::refuse_zero() const { throw Failure("invalid JSON: a zero byte", place()); }

std::string invalid_json_message(const std::exception& error) {
  // Its message starts with its own name and place.
  std::string_view cause = error.what();
  const std::size_t dash = cause.find(" - ");
  cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
  return "invalid JSON: " + excerpt(cause);
}

}  // namespace rasqal_ext::documents
