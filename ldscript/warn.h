#pragma once

#include <functional>
#include <string>

#include "datatypes/failure.h"

namespace rasqal_ext::ldscript {

/// Where the compiler and the interpreter send their warnings.
using Warn = std::function<void(const std::string& message, Place place)>;

}  // namespace rasqal_ext::ldscript
