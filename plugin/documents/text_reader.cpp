#include "plugin/documents/text_reader.h"

#include <unicode/ucnv.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <memory>
#include <utility>
#include <vector>

#include "datatypes/failure.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"

namespace rasqal_ext::documents {
namespace {

constexpr std::size_t buffer_size = 64 << 10;

/// Reads a few bytes ahead, and gives them back to later readers.
class Peeked {
 public:
  explicit Peeked(ByteSource source) : source_(std::move(source)), start_(4, '\0') {
    std::size_t filled = 0;
    for (std::size_t more = 1; filled < start_.size() && more != 0; filled += more) {
      more = source_(std::span(start_).subspan(filled));
    }
    start_.resize(filled);
  }

  std::string_view start() const { return start_; }
  bool skip(std::string_view mark) {
    const bool found = start_.starts_with(mark);
    if (found) start_.erase(0, mark.size());
    return found;
  }
  std::size_t operator()(std::span<char> buffer) {
    if (start_.empty()) return source_(buffer);
    const std::size_t count = start_.copy(buffer.data(), buffer.size());
    start_.erase(0, count);
    return count;
  }

 private:
  ByteSource source_;
  std::string start_;
};

class Gunzip {
 public:
  explicit Gunzip(ByteSource source) : source_(std::move(source)) {
    constexpr int gzip_header = 16;
    if (inflateInit2(&stream_, gzip_header + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~Gunzip() { inflateEnd(&stream_); }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;

  std::size_t read(std::span<char> buffer) {
    stream_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream_.avail_out = static_cast<uInt>(buffer.size());
    while (stream_.avail_out == buffer.size()) {
      if (stream_.avail_in == 0) {
        stream_.avail_in = static_cast<uInt>(source_(input_));
        stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
        if (stream_.avail_in == 0 && at_end_of_member_) break;
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) throw Failure("the gzip data is damaged or cut short");
      at_end_of_member_ = status == Z_STREAM_END;
      if (at_end_of_member_) inflateReset(&stream_);
    }
    return buffer.size() - stream_.avail_out;
  }

 private:
  ByteSource source_;
  z_stream stream_{};
  std::vector<char> input_ = std::vector<char>(buffer_size);
  bool at_end_of_member_ = false;
};

std::string from_utf16(const std::string& bytes, const char* encoding) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer converter(ucnv_open(encoding, &status));
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  std::string text;
  for (const char *next = bytes.data(), *end = next + bytes.size(); next != end;) {
    const UChar32 character = ucnv_getNextUChar(converter.getAlias(), &next, end, &status);
    if (U_FAILURE(status) != 0) {
      throw Failure("invalid UTF-16", {static_cast<int>(std::ranges::count(text, '\n')) + 1, 0});
    }
    append_code_point(text, static_cast<char32_t>(character));
  }
  return text;
}

/// Null when the text is not UTF-16. Without a mark, a first character in ASCII gives it away.
const char* utf16_encoding(Peeked& source) {
  if (source.skip("\xff\xfe")) return "UTF-16LE";
  if (source.skip("\xfe\xff")) return "UTF-16BE";
  const std::string_view start = source.start();
  if (start.size() < 2 || (start[0] == '\0') == (start[1] == '\0')) return nullptr;
  return start[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
}

}  // namespace

ByteSource bytes_of(std::string_view text) {
  return [text](std::span<char> buffer) mutable {
    const std::size_t count = text.copy(buffer.data(), buffer.size());
    text.remove_prefix(count);
    return count;
  };
}

ByteSource decoded(ByteSource raw) {
  Peeked source(std::move(raw));
  if (source.start().starts_with("\x1f\x8b")) {
    source =
        Peeked([gunzip = std::make_shared<Gunzip>(source)](auto buffer) { return gunzip->read(buffer); });
  }
  if (const char* encoding = utf16_encoding(source)) {
    const auto text = std::make_shared<const std::string>(from_utf16(read_all(source), encoding));
    return [text, rest = bytes_of(*text)](std::span<char> buffer) { return rest(buffer); };
  }
  source.skip("\xef\xbb\xbf");
  return source;
}

std::string read_all(const ByteSource& source) {
  std::string text;
  std::vector<char> buffer(buffer_size);
  while (const std::size_t count = source(buffer)) {
    current_budget().poll();
    text.append(buffer.data(), count);
  }
  return text;
}

void require_utf8(std::string_view text, int first_line) {
  const std::size_t offset = first_invalid_utf8(text);
  if (offset == std::string_view::npos) return;
  const std::string_view before = text.substr(0, offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  std::array<char, 64> message{};
  std::snprintf(message.data(), message.size(), "invalid UTF-8 at the byte 0x%02X",
                static_cast<unsigned char>(text[offset]));
  throw Failure(message.data(), {first_line + static_cast<int>(std::ranges::count(before, '\n')),
                                 static_cast<int>(count_code_points(line)) + 1});
}

}  // namespace rasqal_ext::documents
