#include "functions/regex.h"

#include <unicode/regex.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <exception>

#include "datatypes/byte_vectors.h"
#include "datatypes/container.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"
#include "functions/collation.h"
#include "functions/icu.h"

namespace rasqal_ext {
namespace {

/// Text to copy, then the group to copy after it.
struct ReplacementPart {
  std::string text;
  std::optional<int> group;
};

/// Empty when a `$` or a backslash is misplaced.
std::optional<std::vector<ReplacementPart>> parse_replacement(std::string_view text,
                                                              const std::vector<int>& groups) {
  std::vector<ReplacementPart> parts(1);
  for (std::size_t i = 0; i < text.size();) {
    const char c = text[i++];
    const char following = i < text.size() ? text[i] : '\0';
    if (c == '\\') {
      if (following != '\\' && following != '$') return std::nullopt;
      parts.back().text += text[i++];
    } else if (c == '$') {
      if (!is_ascii_digit(following)) return std::nullopt;
      // Further digits belong to the number while it is one of 0 to 9 or of a group.
      std::size_t number = 0;
      for (; i < text.size() && is_ascii_digit(text[i]); ++i) {
        const std::size_t longer = number * 10 + static_cast<std::size_t>(text[i] - '0');
        if (longer > 9 && longer >= groups.size()) break;
        number = longer;
      }
      if (number < groups.size()) parts.back().group = groups[number];
      parts.emplace_back();
    } else {
      parts.back().text += c;
    }
  }
  return parts;
}

/// At the start of `room`.
void write_in_ascii_lower_case(std::string& room, std::string_view text) {
  if (room.size() < text.size() + sizeof(ByteVector)) room.resize(text.size() + sizeof(ByteVector));
  text.copy(room.data(), text.size());
  for (std::size_t start = 0; start < text.size(); start += sizeof(ByteVector)) {
    const auto bytes = load_bytes<ByteVector>(&room[start]);
    const ByteVector lower = bytes >= 'A' && bytes <= 'Z' ? bytes + ('a' - 'A') : bytes;
    std::memcpy(&room[start], &lower, sizeof lower);
  }
}

/// The long s and the sign for kelvin, which are the only other cases of letters of ASCII.
bool has_odd_case(std::string_view text) {
  return !is_ascii(text) &&
         (text.find("\u017F") != std::string_view::npos || text.find("\u212A") != std::string_view::npos);
}

void append_no_group(std::string& /*out*/, int /*group*/) {}

}  // namespace

/// ICU's matcher, and the text that it is searching.
class Regex::Matcher {
 public:
  Matcher(const TranslatedRegex& translated, UErrorCode& status)
      : icu_(icu::UnicodeString::fromUTF8(to_icu(translated.icu_pattern)),
             translated.ignores_case ? UREGEX_CASE_INSENSITIVE : 0, status),
        lowered_a_count_(translated.lowered_a_count) {
    icu_.setStackLimit(backtracking_bytes, status);
    icu_.setMatchCallback(on_progress, this, status);
  }

  void start(std::string_view text) {
    if (lowered_a_count_ && text.size() >= most_repetitions) {
      throw LimitExceeded("a count in the regular expression is too high for a text of this length");
    }
    // ICU matches UTF-16 faster than UTF-8, even with the conversion.
    const icu::StringPiece bytes = to_icu(text);
    std::int32_t length = 0;
    UErrorCode status = U_ZERO_ERROR;
    char16_t* units = text_.getBuffer(bytes.size());
    if (units == nullptr) throw std::bad_alloc();
    u_strFromUTF8WithSub(units, bytes.size(), &length, bytes.data(), bytes.size(), 0xFFFD, nullptr, &status);
    text_.releaseBuffer(length);
    check_icu(status);
    icu_.reset(text_);
    ascii_ = length == bytes.size() ? std::optional(text) : std::nullopt;
    steps_ = 0;
    previous_end_ = 0;
  }

  bool find_next() {
    UErrorCode status = U_ZERO_ERROR;
    const bool found = icu_.find(status) != 0;
    if (interruption_) std::rethrow_exception(std::exchange(interruption_, nullptr));
    if (status == U_REGEX_STACK_OVERFLOW) {
      throw LimitExceeded("the regular expression needs too much memory to backtrack");
    }
    check_icu(status);
    return found;
  }

  /// The text from the previous match to this one, or to the end when no more was found.
  std::string_view take_gap(bool found) {
    UErrorCode status = U_ZERO_ERROR;
    const std::string_view gap = between(previous_end_, found ? icu_.start(status) : text_.length(), gap_);
    if (found) previous_end_ = icu_.end(status);
    return gap;
  }

  void append_group(std::string& out, int group) const {
    UErrorCode status = U_ZERO_ERROR;
    const std::int32_t begin = icu_.start(group, status);
    std::string buffer;
    if (begin >= 0) out += between(begin, icu_.end(group, status), buffer);
  }

 private:
  static constexpr std::int32_t backtracking_bytes = 256 << 20;
  static constexpr std::uint64_t steps_between_callbacks = 10'000;

  std::string_view between(std::int32_t begin, std::int32_t end, std::string& buffer) const {
    if (ascii_) return {ascii_->begin() + begin, ascii_->begin() + end};
    buffer.clear();
    return text_.tempSubStringBetween(begin, end).toUTF8String(buffer);
  }

  /// No exception may pass through ICU, so it is carried around it.
  static UBool on_progress(const void* context, std::int32_t /*callbacks*/) {
    auto& self = *static_cast<Matcher*>(const_cast<void*>(context));
    try {
      Budget& budget = current_budget();
      budget.require(&Limits::regex_steps, self.steps_ += steps_between_callbacks);
      budget.poll();
    } catch (...) {
      self.interruption_ = std::current_exception();
    }
    return static_cast<UBool>(!self.interruption_);
  }

  icu::UnicodeString text_;
  /// The original text, when its offsets are the same as in UTF-16.
  std::optional<std::string_view> ascii_;
  std::string gap_;
  icu::RegexMatcher icu_;
  bool lowered_a_count_;
  std::int32_t previous_end_ = 0;
  std::uint64_t steps_ = 0;
  std::exception_ptr interruption_;
};

Regex::Regex(std::string_view pattern, std::string_view flags, RegexDialect dialect)
    : pattern_(pattern), flags_(flags), dialect_(dialect), translated_(translate_regex(source())) {
  if (error() != nullptr || (translated_.sketches.size() == 1 && translated_.sketches[0].is_whole)) return;
  UErrorCode status = U_ZERO_ERROR;
  matcher_ = std::make_unique<Matcher>(translated_, status);
  if (status == U_MEMORY_ALLOCATION_ERROR) throw std::bad_alloc();
  if (status == U_REGEX_PROPERTY_SYNTAX || status == U_ILLEGAL_ARGUMENT_ERROR) {
    translated_.error = "the regular expression names a block or property that Unicode does not have";
  } else if (status == U_REGEX_LOOK_BEHIND_LIMIT) {
    translated_.error = "a look-behind in the regular expression has no greatest length";
  } else if (U_FAILURE(status)) {
    translated_.error = "the regular expression is too large, or nested too deeply";
  }
}

Regex::~Regex() = default;

Regex::Matcher& Regex::matcher() {
  if (!matcher_) {
    UErrorCode status = U_ZERO_ERROR;
    auto compiled = std::make_unique<Matcher>(translated_, status);
    check_icu(status);
    matcher_ = std::move(compiled);
  }
  return *matcher_;
}

std::optional<bool> Regex::answer_of_sketches(std::string_view text) {
  const std::vector<RegexSketch>& sketches = translated_.sketches;
  if (sketches[0].bytes.empty() && !sketches[0].suffices) return std::nullopt;
  if (translated_.ignores_case) {
    if (has_odd_case(text)) return std::nullopt;
    write_in_ascii_lower_case(lower_case_, text);
    text = std::string_view(lower_case_).substr(0, text.size());
  }
  std::optional<bool> answer = false;
  for (const RegexSketch& sketch : sketches) {
    if (!sketch.is_in(text)) continue;
    if (sketch.suffices) return true;
    answer.reset();
  }
  return answer;
}

bool Regex::is_found_in(std::string_view text) {
  if (const std::optional<bool> answer = answer_of_sketches(text)) return *answer;
  matcher().start(text);
  return matcher_->find_next();
}

const char* Regex::why_unfit_to_cut() {
  if (error() != nullptr) return error();
  if (!matches_empty_) matches_empty_ = is_found_in("");
  return *matches_empty_ ? "the regular expression matches the empty string" : nullptr;
}

bool Regex::takes(char character) {
  std::optional<bool>& known = taken_[static_cast<unsigned char>(character)];
  if (!known) known = is_found_in({&character, 1});
  return *known;
}

template <class Visitor>
void Regex::for_each_run(std::string_view text, Visitor visit) {
  for (std::size_t start = 0; start < text.size();) {
    std::size_t length = 0;
    while (start + length < text.size() && length < translated_.longest_run && takes(text[start + length]))
      ++length;
    if (length == 0) {
      ++start;
      continue;
    }
    visit(text.substr(0, start), true, [&](std::string& out, int) { out += text.substr(start, length); });
    text.remove_prefix(std::exchange(start, 0) + length);
  }
  visit(text, false, append_no_group);
}

/// Calls `visit(gap, found, append_group)` with the text before each match, and last with the text after
/// them.
template <class Visitor>
void Regex::for_each_match(std::string_view text, Visitor visit) {
  const RegexSketch& literal = translated_.sketches[0];
  if (!matcher_ && !literal.at_start && !literal.at_end && !literal.has_dots && !translated_.ignores_case) {
    for (std::size_t gap = 0; (gap = find_bytes(text, literal.bytes)) != std::string_view::npos;) {
      visit(text.substr(0, gap), true, [&](std::string& out, int) { out += literal.bytes; });
      text.remove_prefix(gap + literal.bytes.size());
    }
    return visit(text, false, append_no_group);
  }
  if (translated_.longest_run != 0 && is_ascii(text)) return for_each_run(text, visit);
  if (!answer_of_sketches(text).value_or(true)) return visit(text, false, append_no_group);
  matcher().start(text);
  for (bool found = true; found;) {
    found = matcher_->find_next();
    visit(matcher_->take_gap(found), found,
          [&](std::string& out, int group) { matcher_->append_group(out, group); });
  }
}

Value Regex::matches(std::string_view text) {
  return error() != nullptr ? Value::error(error()) : Value::boolean(is_found_in(text));
}

std::optional<std::size_t> Regex::position_in(std::string_view text) {
  matcher().start(text);
  return matcher_->find_next() ? std::optional(count_code_points(matcher_->take_gap(true))) : std::nullopt;
}

Value Regex::replace(std::string_view text, std::string_view replacement) {
  if (const char* cause = why_unfit_to_cut()) return Value::error(cause);
  const auto parts = flags_.find('q') == std::string::npos
                         ? parse_replacement(replacement, translated_.groups)
                         : std::vector{ReplacementPart{std::string(replacement)}};
  if (!parts) return Value::error("in a replacement, '$' needs a digit after it, and '\\' a '$' or a '\\'");
  Budget& budget = current_budget();
  std::string out;
  out.reserve(text.size());
  for_each_match(text, [&](std::string_view gap, bool found, const auto& append_group) {
    out += gap;
    if (!found) return;
    for (const ReplacementPart& part : *parts) {
      out += part.text;
      if (part.group) append_group(out, *part.group);
      budget.require(&Limits::string_bytes, out.size());
      budget.tick();
    }
  });
  return Value::string(out);
}

Value Regex::split(std::string_view text) {
  if (const char* cause = why_unfit_to_cut()) return Value::error(cause);
  if (text.empty()) return make_list();
  Budget& budget = current_budget();
  std::vector<Value> tokens;
  for_each_match(text, [&](std::string_view gap, bool /*found*/, const auto& /*append_group*/) {
    budget.require(&Limits::list_items, tokens.size() + 1);
    budget.tick();
    tokens.push_back(Value::string(gap));
  });
  return make_list(std::move(tokens));
}

Flaw find_regex_flaw(Arguments constants, RegexUse use, RegexDialect dialect) {
  constexpr std::size_t pattern = 1;
  constexpr std::size_t replacement = 2;
  const std::size_t flags = use == RegexUse::Replace ? 3 : 2;
  const bool has_flags = flags < constants.size();
  // Under the flag `q`, which a variable may hold, any pattern is valid.
  if (!constants[pattern].is_bound() || (has_flags && !constants[flags].is_bound())) return {};
  if (!constants[pattern].is(Kind::String)) return {pattern, "a pattern is a string without a language tag"};
  if (has_flags && !constants[flags].is(Kind::String))
    return {flags, "flags are a string without a language tag"};
  const std::string_view letters = has_flags ? constants[flags].text() : "";
  if (const char* cause = translate_regex({"", letters}).error) return {flags, cause};

  Regex regex(constants[pattern].text(), letters, dialect);
  if (const char* cause = use == RegexUse::Match ? regex.error() : regex.why_unfit_to_cut())
    return {pattern, cause};
  if (use != RegexUse::Replace || !constants[replacement].is(Kind::String)) return {};
  return {replacement, regex.replace("", constants[replacement].text()).error_cause()};
}

}  // namespace rasqal_ext
