#pragma once

#include <unicode/stringpiece.h>
#include <unicode/utypes.h>

#include <cstdint>
#include <new>
#include <string>
#include <string_view>
#include <utility>

#include "datatypes/failure.h"

/// For the few files that call ICU.
namespace rasqal_ext {

/// For calls that fail only when memory or ICU's data is lacking.
inline void check_icu(UErrorCode status) {
  if (status == U_MEMORY_ALLOCATION_ERROR) throw std::bad_alloc();
  if (U_FAILURE(status)) throw Failure(std::string("ICU failed with ") + u_errorName(status));
}

inline icu::StringPiece to_icu(std::string_view text) {
  if (!std::in_range<std::int32_t>(text.size())) throw LimitExceeded("ICU takes no text of 2 GiB or more");
  return {text.data(), static_cast<std::int32_t>(text.size())};
}

}  // namespace rasqal_ext
