#include "plugin/documents/text_reader.h"

#include <unicode/ucnv.h>

#include <algorithm>
#include <array>
#include <climits>
#include <memory>
#include <utility>

#include "datatypes/binary.h"
#include "datatypes/lexical.h"
#include "datatypes/utf8.h"
#include "plugin/documents/compression.h"

namespace rasqal_ext::documents {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t nowhere = std::string_view::npos;
constexpr std::size_t longest_character = 4;

/// Null for UTF-8. Without a mark, a first character in ASCII gives UTF-16 away.
const char* wide_encoding(Lookahead& source) {
  if (source.skip("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (source.skip("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (source.skip("\xff\xfe")) return "UTF-16LE";
  if (source.skip("\xfe\xff")) return "UTF-16BE";
  const std::string_view start = source.peek(2);
  if (start.size() < 2 || (start[0] == '\0') == (start[1] == '\0')) return nullptr;
  return start[0] == '\0' ? "UTF-16BE" : "UTF-16LE";
}

[[noreturn]] void refuse_charset(std::string_view charset) {
  throw Failure("the charset '" + excerpt(charset) + "' is unknown");
}

/// Null for UTF-8 and for ASCII, which is a part of it.
const char* named_encoding(const std::string& charset) {
  // Some servers say "binary" of whatever they do not know.
  if (charset.empty() || charset == "binary") return nullptr;
  UErrorCode status = U_ZERO_ERROR;
  const char* name = ucnv_getAlias(charset.c_str(), 0, &status);
  if (name == nullptr) refuse_charset(charset);
  return name == "UTF-8"sv || name == "US-ASCII"sv ? nullptr : charset.c_str();
}

class Transcoder {
 public:
  Transcoder(Lookahead source, const char* encoding) : source_(std::move(source)) { open(encoding); }

  std::size_t read(std::span<char> buffer) {
    if (given_ == text_.size()) convert_more();
    const std::size_t count = text_.copy(buffer.data(), buffer.size(), given_);
    given_ += count;
    return count;
  }

 private:
  void open(const char* encoding) {
    encoding_ = excerpt(encoding);
    UErrorCode status = U_ZERO_ERROR;
    converter_.adoptInstead(ucnv_open(encoding, &status));
    ucnv_setToUCallBack(converter_.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
    if (status == U_MEMORY_ALLOCATION_ERROR) throw std::bad_alloc();
    // ICU knows more names than it has tables.
    if (U_FAILURE(status) != 0) refuse_charset(encoding);
    may_be_utf8_ = ucnv_getType(converter_.getAlias()) == UCNV_LATIN_1;
  }

  void convert_more() {
    place_ = place_after(text_, place_);
    text_.clear();
    given_ = 0;
    const std::string_view bytes = source_.peek(longest_character);
    const char* next = bytes.data();
    const char* const end = next + bytes.size();
    // The last bytes may be half a character, so they wait for more.
    while (next != end && (text_.empty() || std::cmp_greater_equal(end - next, longest_character))) {
      if (may_be_utf8_ && !is_ascii({next, 1})) {
        may_be_utf8_ = false;
        if (std::size_t offset = 0; next_code_point({next, end}, offset)) open("UTF-8");
      }
      UErrorCode status = U_ZERO_ERROR;
      const UChar32 character = ucnv_getNextUChar(converter_.getAlias(), &next, end, &status);
      if (U_FAILURE(status) != 0) throw Failure("invalid " + encoding_, place_after(text_, place_));
      append_code_point(text_, static_cast<char32_t>(character));
    }
    source_.skip(static_cast<std::size_t>(next - bytes.data()));
  }

  Lookahead source_;
  std::string encoding_;
  icu::LocalUConverterPointer converter_;
  /// Web servers say ISO-8859-1 by default, so the first character beyond ASCII decides.
  bool may_be_utf8_ = false;
  std::string text_;
  std::size_t given_ = 0;
  Place place_{1, 1};
};

int saturating_sum(int start, std::size_t more) {
  return static_cast<int>(std::min<std::size_t>(static_cast<std::size_t>(start) + more, INT_MAX));
}

}  // namespace

Text decoded(ByteSource raw, const std::string& charset) {
  Lookahead source(decompressed(std::move(raw)));
  if (source.skip("\xef\xbb\xbf")) return {std::move(source), true};
  const char* encoding = wide_encoding(source);
  if (encoding == nullptr) encoding = named_encoding(charset);
  if (encoding != nullptr) {
    const auto transcoder = std::make_shared<Transcoder>(std::move(source), encoding);
    return {Lookahead(std::bind_front(&Transcoder::read, transcoder)), true};
  }
  return {std::move(source)};
}

std::string_view outdated_xml_declaration(std::string_view text, bool is_unicode) {
  if (!text.starts_with("<?xml ") || text.find("?>") == nowhere) return {};
  const std::string_view declaration = text.substr(0, text.find("?>") + 2);
  const auto names = [&](std::string_view encoding) {
    return !std::ranges::search(declaration, encoding, {}, to_ascii_lower).empty();
  };
  return names("encoding") && !names("utf-8") && (is_unicode || names("utf-16")) ? declaration : "";
}

Place place_after(std::string_view text, Place start) {
  std::size_t line_ends = 0;
  std::size_t line_start = 0;
  for (const char end : {'\n', '\r'}) {
    for (std::size_t at = text.find(end); at != nowhere; at = text.find(end, at + 1)) {
      if (!text.substr(at).starts_with("\r\n")) ++line_ends;
      line_start = std::max(line_start, at + 1);
    }
  }
  return {saturating_sum(start.line, line_ends),
          saturating_sum(line_ends == 0 ? start.column : 1, count_code_points(text.substr(line_start)))};
}

std::string describe(Place place) {
  return "line " + std::to_string(place.line) + ", column " + std::to_string(place.column);
}

std::string invalid_utf8_message(char byte) { return "invalid UTF-8 at the byte 0x" + to_hex({&byte, 1}); }

void require_utf8(std::string_view text) {
  const std::size_t offset = first_invalid_utf8(text);
  if (offset != nowhere)
    throw Failure(invalid_utf8_message(text[offset]), place_after(text.substr(0, offset)));
}

std::string excerpt(std::string_view text, std::size_t most_bytes) {
  std::string shown;
  std::size_t offset = 0;
  while (offset < std::min(text.size(), most_bytes)) {
    const char32_t character = next_code_point(text, offset).value_or(U'\uFFFD');
    append_code_point(shown,
                      character < ' ' || (character >= 0x7f && character < 0xa0) ? U'\uFFFD' : character);
  }
  return offset < text.size() ? shown + "..." : shown;
}

std::string gist(std::string_view message) {
  constexpr std::size_t most_bytes = 400;
  Cursor cursor(message);
  cursor.take_while(is_xml_space);
  const bool has_tags = cursor.rest().starts_with('<');
  const auto is_in_word = [&](char c) { return !is_xml_space(c) && (c != '<' || !has_tags); };
  std::string words;
  for (; !cursor.at_end() && words.size() <= most_bytes; cursor.take_while(is_xml_space)) {
    if (has_tags && cursor.skip('<')) {
      const bool is_code = cursor.rest().starts_with("style") || cursor.rest().starts_with("script");
      cursor.take_while([&](char c) { return c != (is_code ? '<' : '>'); });
      cursor.skip('>');
    } else {
      words.append(words.empty() ? "" : " ").append(cursor.take_while(is_in_word));
    }
  }
  return excerpt(words, most_bytes);
}

}  // namespace rasqal_ext::documents
