#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "datatypes/failure.h"

/// What every front end needs in order to point at a mistake in its text.
namespace rasqal_ext::syntax {

/// Finds the places of ascending byte offsets in one pass. Columns count code points.
class PlaceCounter {
 public:
  explicit PlaceCounter(std::string_view text) : text_(text) {}
  Place advance_to(std::size_t offset);

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  Place place_{1, 1};
};

/// Two lines: the one that holds `offset`, cut if it is long, and a caret under that character.
std::string excerpt(std::string_view text, std::size_t offset);

/// A Failure, or one of its subclasses, that has the place of `offset` and shows its line.
template <class Kind = Failure>
Kind failure_at(std::string_view text, std::size_t offset, const std::string& message) {
  return Kind(message + "\n" + excerpt(text, offset), PlaceCounter(text).advance_to(offset));
}

/// Names an unexpected piece of text. A character beyond ASCII gets its number, since it may be
/// invisible or look like another.
std::string describe_unexpected(std::string_view spelling);

/// The text without its byte-order mark. Throws if it is over the size limit or is not UTF-8.
std::string_view checked_text(std::string_view text);

/// One level of a recursive descent, counted against the nesting limit for as long as it lives.
class NestingLevel {
 public:
  explicit NestingLevel(std::size_t& depth);
  ~NestingLevel() { --depth_; }
  NestingLevel(const NestingLevel&) = delete;
  NestingLevel& operator=(const NestingLevel&) = delete;

 private:
  std::size_t& depth_;
};

}  // namespace rasqal_ext::syntax
