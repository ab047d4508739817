#pragma once

// Catch2 2 or 3, under the names of the later one.
#if __has_include(<catch2/catch_all.hpp>)
#include <catch2/catch_all.hpp>

using Catch::Matchers::ContainsSubstring;
#else
#include <catch2/catch.hpp>

inline auto ContainsSubstring(const std::string& part) {  // NOLINT(readability-identifier-naming)
  return Catch::Matchers::Contains(part);
}
#endif
