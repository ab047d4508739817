#pragma once

namespace rasqal_ext::host {

/// For a call that has just failed to write.
[[noreturn]] void fail_to_write();

/// Fails as a write would if standard output is a closed pipe. Formats that are sorted or aligned write
/// nothing before the end, and so would not notice.
void require_reader_of_output();

}  // namespace rasqal_ext::host
