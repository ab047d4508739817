#pragma once

#include <algorithm>
#include <array>
#include <cctype>
#include <string>

namespace rasqal_ext::storage {

/// The other ways in which a lower-case tag is usually written: `zh-Hant-TW`, as BCP 47 recommends,
/// and `ZH-HANT-TW`.
inline std::array<std::string, 2> usual_cases(std::string tag) {
  std::string upper = tag;
  std::ranges::transform(tag, upper.begin(), [](unsigned char letter) { return std::toupper(letter); });
  for (std::size_t dash = tag.find('-'); dash != std::string::npos;) {
    const std::size_t start = dash + 1;
    dash = tag.find('-', start);
    const std::size_t length = std::min(dash, tag.size()) - start;
    if (length == 2 || length == 4) tag[start] = upper[start];
    if (length == 2) tag[start + 1] = upper[start + 1];
  }
  return {tag, upper};
}

}  // namespace rasqal_ext::storage
