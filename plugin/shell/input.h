#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace rasqal_ext::shell {

struct Line {
  enum class Kind { Text, Interrupt, End };

  Kind kind = Kind::Text;
  /// Without its line end. One from the history may hold several lines.
  std::string text;
};

/// The words that may replace the last `replaced` bytes before the cursor.
struct Completions {
  std::size_t replaced = 0;
  std::vector<std::string> words;
};
using Completer = std::function<Completions(std::string_view before_cursor)>;

/// Standard input, a line at a time.
class Input {
 public:
  virtual ~Input() = default;

  virtual Line read(const std::string& prompt) = 0;
  /// Whether the next line belongs with the last, as in a paste or a script, so that it is right to wait.
  virtual bool has_more() = 0;
  virtual void remember(const std::string& /*entry*/) {}
  /// Says whether the last line came from a paste, and drops what is left of that.
  virtual bool drop_paste() { return false; }
};

/// For a pipe or a file.
std::unique_ptr<Input> new_script_input();
/// For a terminal.
std::unique_ptr<Input> new_line_editor(Completer completer);

}  // namespace rasqal_ext::shell
