#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace rasqal_ext::shell {

/// The entries of all prompts, with a line for each. libedit's own file is rewritten whole, so that of two
/// prompts the last to leave would win.
class HistoryFile {
 public:
  static constexpr std::size_t most_entries = 1000;

  HistoryFile();

  /// The oldest first.
  std::vector<std::string> read();
  void append(const std::string& entry);

 private:
  /// Says why, once.
  void give_up();

  /// Empty if there is nowhere to keep it.
  std::string path_;
};

}  // namespace rasqal_ext::shell
