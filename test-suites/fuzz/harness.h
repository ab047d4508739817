#pragma once

#include <absl/functional/function_ref.h>

#include <string_view>

namespace rasqal_ext::fuzz {

/// Each file in targets/ defines this. It may throw LimitExceeded; any other exception is a finding.
void exercise(std::string_view input);

/// Reports a finding unless the claim holds.
void require(bool holds, std::string_view claim, std::string_view detail = {});

/// Runs a parser, which may refuse its text with a readable message and a place within the text.
void parse_or_refuse(std::string_view text, absl::FunctionRef<void()> parse);

/// Removes the first line from `input`, and returns it.
std::string_view take_line(std::string_view& input);

inline constexpr std::string_view base_iri = "http://example.org/folder/query?a#b";

}  // namespace rasqal_ext::fuzz
