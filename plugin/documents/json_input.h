#pragma once

#include <exception>
#include <iterator>
#include <string>
#include <string_view>

#include "datatypes/limits/current_query.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents {

/// The bytes of a stream for nlohmann's parser. It obeys the limits, and knows how far the parser came.
class JsonInput {
 public:
  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    JsonInput* input;

    char operator*() const { return input->take(); }
    Iterator& operator++() { return *this; }
    /// Only ever with the end.
    bool operator==(const Iterator& /*end*/) const { return input->has_ended(); }
  };

  explicit JsonInput(Lookahead& text) : text_(text) {}

  Iterator begin() { return {this}; }
  static Iterator end() { return {nullptr}; }

  /// Of the last byte taken.
  Place place() const { return place_after(chunk_.substr(0, last()), start_); }
  /// From that byte on, as far as the text has arrived.
  std::string_view ahead() const { return chunk_.substr(last()); }

 private:
  std::size_t last() const { return taken_ == 0 ? 0 : taken_ - 1; }
  bool has_ended() { return taken_ == chunk_.size() && !take_next_chunk(); }
  bool take_next_chunk();
  char take() {
    budget_.tick();
    // The parser would take it for the end.
    if (chunk_[taken_++] == '\0') refuse_zero();
    return chunk_[taken_ - 1];
  }
  [[noreturn]] void refuse_zero() const;

  Lookahead& text_;
  Budget& budget_ = current_budget();
  std::string_view chunk_;
  std::size_t taken_ = 0;
  Place start_{1, 1};
};

/// For an exception of the parser's.
std::string invalid_json_message(const std::exception& error);

}  // namespace rasqal_ext::documents
