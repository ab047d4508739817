#include "functions/collated_search.h"

#include <unicode/brkiter.h>
#include <unicode/coleitr.h>

#include <memory>
#include <vector>

#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"
#include "functions/icu.h"

namespace rasqal_ext {
namespace {

struct Element {
  std::uint32_t weights = 0;  ///< 0 at the end of the text
  /// In UTF-16. Where a character gives several elements, all but the first are empty.
  std::int32_t begin = 0;
  std::int32_t end = 0;

  bool has_primary() const { return weights >> 16 != 0; }
};

/// The collation elements of a text that count at the collator's strength.
class Elements {
 public:
  Elements(const icu::RuleBasedCollator& collator, const icu::UnicodeString& text)
      : all_(collator.createCollationElementIterator(text)) {
    if (!all_) throw std::bad_alloc();
    UErrorCode status = U_ZERO_ERROR;
    const UColAttributeValue strength = collator.getAttribute(UCOL_STRENGTH, status);
    mask_ = strength == UCOL_PRIMARY ? 0xffff'0000 : strength == UCOL_SECONDARY ? 0xffff'ff00 : 0xffff'ffff;
    keeps_ignorables_ = strength == UCOL_IDENTICAL;
    if (strength < UCOL_QUATERNARY && collator.getAttribute(UCOL_ALTERNATE_HANDLING, status) == UCOL_SHIFTED)
      highest_shifted_ = collator.getVariableTop(status) >> 16;
    check_icu(status);
  }

  Element next() {
    for (;;) {
      budget_.tick();
      UErrorCode status = U_ZERO_ERROR;
      const std::int32_t begin = all_->getOffset();
      const std::int32_t order = all_->next(status);
      check_icu(status);
      if (order == icu::CollationElementIterator::NULLORDER) return {0, begin, begin};
      const auto weights = static_cast<std::uint32_t>(order == 0 && keeps_ignorables_ ? 1 : order);
      // ICU gives long weights in two halves. The accents of a shifted character are shifted with it.
      constexpr std::uint32_t second_half = 0xc0;
      if ((weights & second_half) != second_half && weights >> 16 != 0)
        is_shifted_ = weights >> 16 <= highest_shifted_;
      if (!is_shifted_ && (weights & mask_) != 0) return {weights & mask_, begin, all_->getOffset()};
    }
  }

 private:
  Budget& budget_ = current_budget();
  std::unique_ptr<icu::CollationElementIterator> all_;
  std::uint32_t mask_ = 0;
  std::uint32_t highest_shifted_ = 0;
  bool keeps_ignorables_ = false;
  bool is_shifted_ = false;
};

/// Knuth, Morris and Pratt's matcher.
class Sought {
 public:
  explicit Sought(Elements elements) {
    for (Element element; (element = elements.next()).weights != 0;) {
      borders_.push_back(weights_.empty() ? 0 : extended(borders_.back(), element.weights));
      weights_.push_back(element.weights);
    }
  }

  std::size_t size() const { return weights_.size(); }
  /// How many of its first elements a text ends with, once these weights follow `matched` of them.
  std::size_t extended(std::size_t matched, std::uint32_t weights) const {
    while (matched != 0 && (matched == size() || weights_[matched] != weights))
      matched = borders_[matched - 1];
    return weights_[matched] == weights ? matched + 1 : 0;
  }

 private:
  std::vector<std::uint32_t> weights_;
  std::vector<std::size_t> borders_;
};

/// What a reader takes for one character: a letter with its accents, for instance.
class Clusters {
 public:
  explicit Clusters(const icu::UnicodeString& text) : text_(text) {}

  /// Where a match ends that has the elements from `first` to `last`. Empty if it would cut a character.
  std::optional<std::int32_t> end_of_match(const Element& first, const Element& last, const Element& next) {
    const bool has_next = next.weights != 0;
    if (first.begin == first.end || (has_next && next.begin == next.end)) return std::nullopt;
    if (breaks().isBoundary(first.begin) == 0) return std::nullopt;
    const std::int32_t end = breaks().isBoundary(last.end) != 0 ? last.end : breaks().following(last.end);
    if (!has_next || end <= next.begin) return end;
    // In the scripts of India, a cluster has several letters.
    return next.has_primary() ? std::optional(next.begin) : std::nullopt;
  }

 private:
  icu::BreakIterator& breaks() {
    if (breaks_) return *breaks_;
    UErrorCode status = U_ZERO_ERROR;
    breaks_.reset(icu::BreakIterator::createCharacterInstance(icu::Locale::getRoot(), status));
    check_icu(status);
    breaks_->setText(text_);
    return *breaks_;
  }

  const icu::UnicodeString& text_;
  std::unique_ptr<icu::BreakIterator> breaks_;
};

}  // namespace

std::optional<TextRange> search_collated(const icu::RuleBasedCollator& collator, std::string_view text,
                                         std::string_view part, Occurrence wanted) {
  const icu::UnicodeString wide_text = icu::UnicodeString::fromUTF8(to_icu(text));
  const icu::UnicodeString wide_part = icu::UnicodeString::fromUTF8(to_icu(part));
  const Sought sought{Elements(collator, wide_part)};
  if (sought.size() == 0) return std::nullopt;
  const auto is_identical = [&](std::int32_t begin, std::int32_t end) {
    current_budget().tick(end - begin + wide_part.length());
    UErrorCode status = U_ZERO_ERROR;
    return collator.compare(wide_text.tempSubStringBetween(begin, end), wide_part, status) == UCOL_EQUAL;
  };
  UErrorCode status = U_ZERO_ERROR;
  const bool must_be_identical = collator.getAttribute(UCOL_STRENGTH, status) == UCOL_IDENTICAL;

  Clusters clusters(wide_text);
  Elements elements(collator, wide_text);
  std::vector<Element> recent(sought.size());
  std::optional<std::pair<std::int32_t, std::int32_t>> found;
  Element next = elements.next();
  for (std::size_t count = 0, matched = 0; next.weights != 0 && !(found && wanted == Occurrence::First);) {
    const Element last = recent[count++ % recent.size()] = std::exchange(next, elements.next());
    matched = sought.extended(matched, last.weights);
    if (matched != sought.size()) continue;
    const Element& first = recent[count % recent.size()];
    const std::optional<std::int32_t> end = clusters.end_of_match(first, last, next);
    if (end && (!must_be_identical || is_identical(first.begin, *end))) found = {first.begin, *end};
  }
  if (!found) return std::nullopt;
  const auto byte_offset = [&](std::int32_t units) {
    return code_point_offset(text, static_cast<std::size_t>(wide_text.countChar32(0, units)));
  };
  return TextRange{byte_offset(found->first), byte_offset(found->second)};
}

}  // namespace rasqal_ext
