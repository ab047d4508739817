#include "functions/collation.h"

#include <unicode/sortkey.h>
#include <unicode/tblcoll.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <string>
#include <vector>

#include "datatypes/byte_vectors.h"
#include "datatypes/lexical.h"
#include "functions/collated_search.h"
#include "functions/combining_marks.h"
#include "functions/icu.h"

namespace rasqal_ext {
namespace {

constexpr std::string_view code_point_iri = "http://www.w3.org/2005/xpath-functions/collation/codepoint";
constexpr std::string_view uca_iri = "http://www.w3.org/2013/collation/UCA";

/// One letter comes so often that a search for it alone keeps stopping, so this tests the last one with it.
std::size_t find_in_short_text(std::string_view text, std::string_view part) {
  if (part.size() < 2 || text.size() + 1 < part.size() + sizeof(ByteVector)) return text.find(part);
  const std::size_t places = text.size() - part.size() + 1;
  const auto first = static_cast<unsigned char>(part.front());
  const auto last = static_cast<unsigned char>(part.back());
  for (std::size_t next = 0; next < places; next += sizeof(ByteVector)) {
    const std::size_t start = std::min(next, places - sizeof(ByteVector));
    const std::size_t offset = first_marked((load_bytes<ByteVector>(&text[start]) == first) &
                                            (load_bytes<ByteVector>(&text[start + part.size() - 1]) == last));
    if (offset != sizeof(ByteVector)) return text.find(part, start + offset);
  }
  return std::string_view::npos;
}

/// The order of UTF-8's bytes is that of its code points.
class CodePointCollation final : public Collation {
 public:
  std::weak_ordering compare(std::string_view a, std::string_view b) const override { return a <=> b; }
  std::optional<TextRange> find(std::string_view text, std::string_view part) const override {
    const std::size_t begin = find_bytes(text, part);
    if (begin == std::string_view::npos) return std::nullopt;
    return TextRange{begin, begin + part.size()};
  }
  bool starts_with(std::string_view text, std::string_view part) const override {
    return text.starts_with(part);
  }
  bool ends_with(std::string_view text, std::string_view part) const override { return text.ends_with(part); }
};

class UcaCollation final : public Collation {
 public:
  explicit UcaCollation(std::unique_ptr<icu::Collator> collator) : collator_(std::move(collator)) {}

  std::weak_ordering compare(std::string_view a, std::string_view b) const override {
    require_few_marks(a);
    require_few_marks(b);
    UErrorCode status = U_ZERO_ERROR;
    // ICU's direct comparison has a short cut for Latin text, which overlooks moved digits.
    const int order = is_reordered() ? sort_key(a).compareTo(sort_key(b), status)
                                     : collator_->compareUTF8(to_icu(a), to_icu(b), status);
    check_icu(status);
    return order <=> 0;
  }
  std::optional<TextRange> find(std::string_view text, std::string_view part) const override {
    return is_ignorable(part) ? TextRange{} : search(text, part, Occurrence::First);
  }
  bool starts_with(std::string_view text, std::string_view part) const override {
    const auto first = find(text, part);
    return first && is_ignorable(text.substr(0, first->begin));
  }
  bool ends_with(std::string_view text, std::string_view part) const override {
    if (is_ignorable(part)) return true;
    const auto last = search(text, part, Occurrence::Last);
    return last && is_ignorable(text.substr(last->end));
  }

 private:
  bool is_reordered() const {
    UErrorCode no_room = U_ZERO_ERROR;
    return collator_->getReorderCodes(nullptr, 0, no_room) != 0;
  }

  icu::CollationKey sort_key(std::string_view text) const {
    UErrorCode status = U_ZERO_ERROR;
    icu::CollationKey key;
    collator_->getCollationKey(icu::UnicodeString::fromUTF8(to_icu(text)), key, status);
    check_icu(status);
    return key;
  }

  bool is_ignorable(std::string_view text) const { return compare(text, "") == 0; }

  std::optional<TextRange> search(std::string_view text, std::string_view part, Occurrence wanted) const {
    require_few_marks(text);
    return search_collated(static_cast<const icu::RuleBasedCollator&>(*collator_), text, part, wanted);
  }

  std::unique_ptr<icu::Collator> collator_;
};

/// A parameter of a UCA collation IRI, and the locale keyword that means the same to ICU.
struct Setting {
  std::string_view parameter;
  const char* key;
  const char* value;
};

constexpr auto settings = std::to_array<Setting>({
    {"strength=primary", "ks", "level1"},    {"strength=1", "ks", "level1"},
    {"strength=secondary", "ks", "level2"},  {"strength=2", "ks", "level2"},
    {"strength=tertiary", "ks", "level3"},   {"strength=3", "ks", "level3"},
    {"strength=quaternary", "ks", "level4"}, {"strength=4", "ks", "level4"},
    {"strength=identical", "ks", "identic"}, {"strength=5", "ks", "identic"},
    {"maxVariable=space", "kv", "space"},    {"maxVariable=punct", "kv", "punct"},
    {"maxVariable=symbol", "kv", "symbol"},  {"maxVariable=currency", "kv", "currency"},
    {"alternate=shifted", "ka", "shifted"},  {"alternate=non-ignorable", "ka", "noignore"},
    {"alternate=blanked", "ka", "shifted"},  {"backwards=yes", "kb", "true"},
    {"backwards=no", "kb", "false"},         {"normalization=yes", "kk", "true"},
    {"normalization=no", "kk", "false"},     {"caseLevel=yes", "kc", "true"},
    {"caseLevel=no", "kc", "false"},         {"caseFirst=upper", "kf", "upper"},
    {"caseFirst=lower", "kf", "lower"},      {"numeric=yes", "kn", "true"},
    {"numeric=no", "kn", "false"},
});

/// False when the parameter or its value is not known.
bool apply_parameter(icu::Locale& locale, std::string_view parameter) {
  UErrorCode status = U_ZERO_ERROR;
  std::string value(parameter.substr(parameter.find('=') + 1));
  if (const auto* setting = std::ranges::find(settings, parameter, &Setting::parameter);
      setting != settings.end()) {
    locale.setUnicodeKeywordValue(setting->key, setting->value, status);
  } else if (parameter.starts_with("reorder=")) {
    std::ranges::replace(value, ',', '-');
    locale.setUnicodeKeywordValue("kr", value, status);
  } else if (parameter.starts_with("lang=")) {
    const icu::Locale language = icu::Locale::forLanguageTag(value, status);
    if (U_SUCCESS(status)) locale = language;
  } else {
    return parameter == "fallback=yes" || parameter == "fallback=no";
  }
  return U_SUCCESS(status);
}

std::unique_ptr<Collation> open_uca(std::string_view query) {
  std::vector<std::string_view> parameters;
  for (Cursor cursor(query); !cursor.at_end(); cursor.skip(';')) {
    parameters.push_back(cursor.take_while([](char c) { return c != ';'; }));
  }
  const bool strict = std::ranges::count(parameters, "fallback=no") != 0;
  // The language makes the locale, which the other parameters then refine.
  std::ranges::stable_partition(parameters,
                                [](std::string_view parameter) { return parameter.starts_with("lang="); });
  icu::Locale locale = icu::Locale::getRoot();
  for (const std::string_view parameter : parameters) {
    if (!apply_parameter(locale, parameter) && strict) return nullptr;
  }
  UErrorCode status = U_ZERO_ERROR;
  std::unique_ptr<icu::Collator> collator(icu::Collator::createInstance(locale, status));
  if (U_FAILURE(status)) return nullptr;
  // Blanked is shifted without the fourth level, where the shifted characters would count again.
  if (std::ranges::count(parameters, "alternate=blanked") != 0 &&
      collator->getAttribute(UCOL_STRENGTH, status) == UCOL_QUATERNARY) {
    collator->setAttribute(UCOL_STRENGTH, UCOL_TERTIARY, status);
  }
  return std::make_unique<UcaCollation>(std::move(collator));
}

}  // namespace

const Collation& code_point_collation() {
  static const CodePointCollation collation;
  return collation;
}

std::unique_ptr<Collation> open_collation(std::string_view iri) {
  if (iri == code_point_iri) return std::make_unique<CodePointCollation>();
  if (!iri.starts_with(uca_iri)) return nullptr;
  Cursor rest(iri.substr(uca_iri.size()));
  return rest.at_end() || rest.skip('?') ? open_uca(rest.rest()) : nullptr;
}

std::size_t find_bytes(std::string_view text, std::string_view part) {
  constexpr std::size_t short_text = 256;
  if (text.size() <= short_text || part.empty()) return find_in_short_text(text, part);
  const void* found = memmem(text.data(), text.size(), part.data(), part.size());
  return found == nullptr ? std::string_view::npos
                          : static_cast<std::size_t>(static_cast<const char*>(found) - text.data());
}

}  // namespace rasqal_ext
