#pragma once

#include <unicode/normalizer2.h>

#include <string>
#include <string_view>

/// ICU sorts and searches a run of combining marks in quadratic time, and cannot be interrupted.
namespace rasqal_ext {

/// An equivalent text, whose long runs are decomposed and in order.
std::string with_ordered_marks(std::string_view text, const icu::Normalizer2& decomposer);

/// Throws LimitExceeded if a collator would need long for the runs.
void require_few_marks(std::string_view text);

}  // namespace rasqal_ext
