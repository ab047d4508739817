#include "functions/text.h"

#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/normalizer2.h>

#include <algorithm>
#include <array>
#include <limits>
#include <unordered_map>

#include "datatypes/lexical.h"
#include "datatypes/utf8.h"
#include "functions/combining_marks.h"
#include "functions/icu.h"
#include "functions/rounding.h"

namespace rasqal_ext {
namespace {

using CaseMapper = void (*)(const char*, std::uint32_t, icu::StringPiece, icu::ByteSink&, icu::Edits*,
                            UErrorCode&);

std::string map_case_in_icu(std::string_view text, CaseMapper map_unicode) {
  std::string mapped;
  icu::StringByteSink sink(&mapped);
  UErrorCode status = U_ZERO_ERROR;
  // The root locale: the host's must not change an answer.
  map_unicode("", 0, to_icu(text), sink, nullptr, status);
  check_icu(status);
  return mapped;
}

/// ICU's answers for the two-byte characters, which cover the European alphabets. It is slow to ask.
class TwoByteCases {
 public:
  explicit TwoByteCases(CaseMapper map_unicode) {
    for (char32_t code_point = first; code_point < end; ++code_point) {
      std::string character;
      append_code_point(character, code_point);
      const std::string mapped = map_case_in_icu(character, map_unicode);
      // A capital sigma has another lower case at the end of a word.
      if (mapped.size() == 2 && code_point != U'Σ') mapped.copy(cases_[code_point].data(), 2);
    }
  }

  /// Maps the character that starts with `lead`. False when that needs ICU.
  bool map(char& lead, char& trail) const {
    if ((lead & 0xE0) != 0xC0 || (trail & 0xC0) != 0x80) return false;
    const auto [new_lead, new_trail] = cases_[static_cast<std::size_t>((lead & 0x1F) << 6 | (trail & 0x3F))];
    lead = new_lead;
    trail = new_trail;
    return new_lead != 0;
  }

 private:
  static constexpr char32_t first = 0x80;
  static constexpr char32_t end = 0x800;

  std::array<std::array<char, 2>, end> cases_{};
};

template <char (*map_ascii)(char), CaseMapper map_unicode>
std::string map_case(std::string_view text) {
  std::string mapped(text);
  if (is_ascii(text)) {
    for (char& byte : mapped) byte = map_ascii(byte);
    return mapped;
  }
  static const TwoByteCases two_byte_cases(map_unicode);
  for (std::size_t index = 0; index < mapped.size(); ++index) {
    char& byte = mapped[index];
    if ((byte & 0x80) == 0) {
      byte = map_ascii(byte);
    } else if (!two_byte_cases.map(byte, mapped[++index])) {
      return map_case_in_icu(text, map_unicode);
    }
  }
  return mapped;
}

template <class Predicate>
std::string percent_encode(std::string_view text, Predicate is_kept) {
  constexpr std::string_view hex = "0123456789ABCDEF";
  std::string encoded;
  for (const char c : text) {
    if (is_kept(c)) {
      encoded += c;
    } else {
      const auto byte = static_cast<unsigned char>(c);
      encoded += {'%', hex[byte / hex.size()], hex[byte % hex.size()]};
    }
  }
  return encoded;
}

bool is_printable(char c) { return c >= ' ' && c <= '~'; }
bool is_one_of(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

std::string_view next_subtag(Cursor& cursor) {
  const std::string_view subtag = cursor.take_while([](char c) { return c != '-'; });
  cursor.skip('-');
  return subtag;
}

}  // namespace

Value empty_string() {
  static constexpr struct {
    Value::TextHeader sizes;
    std::array<char, 2> ends;
  } nothing{};
  return Value::borrowing(Kind::String, nothing.sizes);
}

std::string upper_case(std::string_view text) {
  return map_case<to_ascii_upper, icu::CaseMap::utf8ToUpper>(text);
}
std::string lower_case(std::string_view text) {
  return map_case<to_ascii_lower, icu::CaseMap::utf8ToLower>(text);
}

std::optional<std::string> normalize_unicode(std::string_view text, std::string_view form) {
  if (form != "NFC" && form != "NFD" && form != "NFKC" && form != "NFKD") return std::nullopt;
  if (is_ascii(text)) return std::string(text);
  UErrorCode status = U_ZERO_ERROR;
  const char* data = form.starts_with("NFK") ? "nfkc" : "nfc";
  const icu::Normalizer2* decomposer = icu::Normalizer2::getInstance(nullptr, data, UNORM2_DECOMPOSE, status);
  const icu::Normalizer2* normalizer =
      form.ends_with('C') ? icu::Normalizer2::getInstance(nullptr, data, UNORM2_COMPOSE, status) : decomposer;
  check_icu(status);
  std::string normalized;
  icu::StringByteSink sink(&normalized);
  normalizer->normalizeUTF8(0, to_icu(with_ordered_marks(text, *decomposer)), sink, nullptr, status);
  check_icu(status);
  return normalized;
}

std::string_view substring(std::string_view text, double start, std::optional<double> length) {
  const double first = round_half_up(start);
  const double end = length ? first + round_half_up(*length) : std::numeric_limits<double>::infinity();
  if (!(first < end)) return {};
  const auto characters_before = [most = static_cast<double>(text.size())](double position) {
    return static_cast<std::size_t>(std::clamp(position - 1, 0.0, most));
  };
  const std::size_t skipped = characters_before(first);
  text.remove_prefix(code_point_offset(text, skipped));
  return length ? text.substr(0, code_point_offset(text, characters_before(end) - skipped)) : text;
}

std::string translate(std::string_view text, std::string_view from, std::string_view to) {
  const auto take_character = [](std::string_view& rest) {
    const std::string_view character = rest.substr(0, code_point_offset(rest, 1));
    rest.remove_prefix(character.size());
    return character;
  };
  std::unordered_map<std::string_view, std::string_view> substitutes;
  while (!from.empty()) substitutes.try_emplace(take_character(from), take_character(to));
  std::string translated;
  while (!text.empty()) {
    const std::string_view character = take_character(text);
    const auto found = substitutes.find(character);
    translated += found == substitutes.end() ? character : found->second;
  }
  return translated;
}

std::string encode_for_uri(std::string_view text) {
  return percent_encode(text, [](char c) { return is_ascii_alphanumeric(c) || is_one_of(c, "-_.~"); });
}

std::string iri_to_uri(std::string_view text) {
  return percent_encode(text, [](char c) { return is_printable(c) && !is_one_of(c, " <>\"{}|\\^`"); });
}

std::string escape_html_uri(std::string_view text) { return percent_encode(text, is_printable); }

bool matches_basic_range(std::string_view tag, std::string_view range) {
  if (tag.empty() || range == "*") return !tag.empty();
  return equal_ignoring_ascii_case(tag.substr(0, range.size()), range) &&
         (tag.size() == range.size() || tag[range.size()] == '-');
}

bool matches_extended_range(std::string_view tag, std::string_view range) {
  Cursor subtags(tag);
  Cursor ranges(range);
  const std::string_view language = next_subtag(subtags);
  const std::string_view first = next_subtag(ranges);
  if (tag.empty() || !(first == "*" || equal_ignoring_ascii_case(language, first))) return false;
  while (!ranges.at_end()) {
    const std::string_view wanted = next_subtag(ranges);
    if (wanted == "*") continue;
    // Subtags may be passed over, but not the single letter that starts an extension.
    for (bool matched = false; !matched;) {
      const std::string_view subtag = next_subtag(subtags);
      matched = !subtag.empty() && equal_ignoring_ascii_case(subtag, wanted);
      if (!matched && subtag.size() <= 1) return false;
    }
  }
  return true;
}

}  // namespace rasqal_ext
