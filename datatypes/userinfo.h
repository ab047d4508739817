#pragma once

#include <string>
#include <string_view>

namespace rasqal_ext {

/// The address without its `user:password@`, as messages show it.
std::string without_userinfo(std::string_view address);

}  // namespace rasqal_ext
