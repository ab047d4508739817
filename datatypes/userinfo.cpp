#include "datatypes/userinfo.h"

#include "datatypes/lexical.h"

namespace rasqal_ext {

std::string without_userinfo(std::string_view address) {
  constexpr std::size_t nowhere = std::string_view::npos;
  const std::size_t slashes = address.find(":/");
  if (slashes == nowhere || equal_ignoring_ascii_case(address.substr(0, 5), "file:"))
    return std::string(address);
  const std::size_t start = address.find_first_not_of('/', slashes + 1);
  const std::size_t at = address.substr(0, address.find_first_of("/?#", start)).rfind('@');
  if (at == nowhere || at < start) return std::string(address);
  return std::string(address.substr(0, start)).append(address.substr(at + 1));
}

}  // namespace rasqal_ext
