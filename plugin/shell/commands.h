#pragma once

#include <string>
#include <string_view>

#include "plugin/shell/input.h"
#include "plugin/shell/session.h"

/// The lines that start with a dot.
namespace rasqal_ext::shell {

bool is_command(std::string_view line);
/// False after `.quit`.
bool run_command(Session& session, std::string_view line);
/// Of a command's name or its argument.
Completions complete_command(Session& session, std::string_view before_cursor);

std::string_view trimmed(std::string_view text);

}  // namespace rasqal_ext::shell
