#pragma once

#include <string_view>

namespace rasqal_ext::fuzz {

/// Reads a document of that name, which may be refused with a readable message and a place within it.
/// What is read must then survive being written in `syntax`, unless the writer says otherwise.
void read_and_write(std::string_view name, std::string_view text, const char* syntax,
                    bool is_lenient = false);

}  // namespace rasqal_ext::fuzz
