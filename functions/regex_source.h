#pragma once

#include <compare>
#include <string_view>

namespace rasqal_ext {

enum class RegexDialect {
  XPath,     ///< of XPath 3.1
  Extended,  ///< the same, but what is an error there has Perl's meaning
};

struct RegexSource {
  std::string_view pattern;
  std::string_view flags;
  RegexDialect dialect = RegexDialect::XPath;

  friend auto operator<=>(const RegexSource&, const RegexSource&) = default;
};

}  // namespace rasqal_ext
