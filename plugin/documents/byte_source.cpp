#include "plugin/documents/byte_source.h"

#include <vector>

#include "datatypes/limits/current_query.h"

namespace rasqal_ext::documents {

ByteSource bytes_of(std::string_view text) {
  return [text](std::span<char> buffer) mutable {
    const std::size_t count = text.copy(buffer.data(), buffer.size());
    text.remove_prefix(count);
    return count;
  };
}

std::string read_all(const ByteSource& source) {
  std::string text;
  std::vector<char> buffer(chunk_size);
  while (const std::size_t count = source(buffer)) {
    current_budget().poll();
    text.append(buffer.data(), count);
  }
  return text;
}

std::string_view Lookahead::peek(std::size_t count) {
  while (ahead_.size() - taken_ < count && !has_ended_) {
    current_budget().poll();
    ahead_.erase(0, std::exchange(taken_, 0));
    const std::size_t kept = ahead_.size();
    ahead_.resize(kept + chunk_size);
    ahead_.resize(kept + source_(std::span(ahead_).subspan(kept)));
    has_ended_ = ahead_.size() == kept;
  }
  return std::string_view(ahead_).substr(taken_);
}

bool Lookahead::skip(std::string_view bytes) {
  const bool found = peek(bytes.size()).starts_with(bytes);
  if (found) skip(bytes.size());
  return found;
}

std::size_t Lookahead::operator()(std::span<char> buffer) {
  if (taken_ == ahead_.size()) return has_ended_ ? 0 : source_(buffer);
  const std::size_t count = ahead_.copy(buffer.data(), buffer.size(), taken_);
  skip(count);
  return count;
}

}  // namespace rasqal_ext::documents
