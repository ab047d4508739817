#pragma once

#include <optional>
#include <string>
#include <string_view>

/// xsd:float and xsd:double. `Real` is `float` or `double`.
namespace rasqal_ext {

/// A number too large for the type becomes infinite, and one too small becomes zero.
template <class Real>
std::optional<Real> parse_floating(std::string_view lexical);

/// The canonical form: `1.5E0`, `-0.0E0`, `INF`, `NaN`.
template <class Real>
void append_floating(std::string& out, Real number);

/// What XPath's cast to a string gives: no exponent from a millionth up to a million.
template <class Real>
std::string floating_to_string(Real number);

/// The fewest digits that read back as a finite number, with one of them before the point.
struct Scientific {
  std::string mantissa;
  int exponent = 0;
};

template <class Real>
Scientific to_scientific(Real number);

}  // namespace rasqal_ext
