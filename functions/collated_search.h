#pragma once

#include <unicode/tblcoll.h>

#include <optional>
#include <string_view>

#include "functions/text_range.h"

namespace rasqal_ext {

enum class Occurrence { First, Last };

/// Finds whole characters with the part's collation elements. ICU's own search takes the product of the
/// two lengths, and cannot be interrupted.
std::optional<TextRange> search_collated(const icu::RuleBasedCollator& collator, std::string_view text,
                                         std::string_view part, Occurrence wanted);

}  // namespace rasqal_ext
