#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace rasqal_ext::documents {

/// Fills the start of the buffer and says how much; 0 at the end.
using ByteSource = std::function<std::size_t(std::span<char> buffer)>;

inline constexpr std::size_t chunk_size = 64 << 10;

/// The text must outlive the source.
ByteSource bytes_of(std::string_view text);

std::string read_all(const ByteSource& source);

/// A source whose next bytes can be looked at before they are taken.
class Lookahead {
 public:
  explicit Lookahead(ByteSource source) : source_(std::move(source)) {}

  /// At least so many bytes, unless the source ends first. They hold until the next call.
  std::string_view peek(std::size_t count = 1);
  /// Of those that were peeked at.
  void skip(std::size_t count) { taken_ += count; }
  /// Skips these bytes if they come next.
  bool skip(std::string_view bytes);

  std::size_t operator()(std::span<char> buffer);

 private:
  ByteSource source_;
  std::string ahead_;
  std::size_t taken_ = 0;
  bool has_ended_ = false;
};

}  // namespace rasqal_ext::documents
