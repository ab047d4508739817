#include "plugin/shell/console.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cwchar>
#include <system_error>

#include "plugin/shell/input.h"

namespace rasqal_ext::shell {
namespace {

bool steers(wchar_t character) {
  const auto is_in = [&](wchar_t first, wchar_t last) { return character >= first && character <= last; };
  return (character < ' ' && character != '\n' && character != '\t') || is_in(0x7F, 0x9F) ||
         is_in(0x200E, 0x200F) || is_in(0x2028, 0x202E) || is_in(0x2066, 0x2069);
}

class ScriptInput final : public Input {
 public:
  Line read(const std::string& /*prompt*/) override {
    std::size_t end = 0;
    while ((end = pending_.find('\n', start_)) == std::string::npos && fill()) {
    }
    if (start_ >= pending_.size()) return {Line::Kind::End};
    Line line{.text = pending_.substr(start_, end - start_)};
    start_ = end != std::string::npos ? end + 1 : pending_.size();
    if (line.text.ends_with('\r')) line.text.pop_back();
    was_blank_ = line.text.empty();
    return line;
  }

  /// A program that waits for the answer says so with an empty line.
  bool has_more() override {
    pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
    return !was_blank_ || start_ < pending_.size() || poll(&input, 1, 0) == 1;
  }

 private:
  bool fill() {
    std::array<char, 1 << 16> bytes{};
    const ssize_t count = ::read(STDIN_FILENO, bytes.data(), bytes.size());
    if (count < 0) throw std::system_error(errno, std::generic_category(), "standard input cannot be read");
    pending_.erase(0, start_).append(bytes.data(), static_cast<std::size_t>(count));
    start_ = 0;
    return count != 0;
  }

  std::string pending_;
  std::size_t start_ = 0;
  bool was_blank_ = false;
};

}  // namespace

std::unique_ptr<Input> new_script_input() { return std::make_unique<ScriptInput>(); }

std::size_t terminal_width(int descriptor) {
  constexpr std::size_t usual = 80;
  winsize size{};
  if (ioctl(descriptor, TIOCGWINSZ, &size) != 0) return 0;
  return size.ws_col != 0 ? size.ws_col : usual;
}

std::string harmless(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    wchar_t character = 0;
    std::mbstate_t state{};
    const std::size_t size = std::mbrtowc(&character, text.data(), text.size(), &state);
    const bool is_whole = size != 0 && size <= text.size();
    if (is_whole && !steers(character)) {
      shown += text.substr(0, size);
    } else {
      std::array<char, 12> escape{};
      std::snprintf(escape.data(), escape.size(), is_whole ? "\\u%04X" : "\\x%02X",
                    is_whole ? static_cast<unsigned>(character) : static_cast<unsigned char>(text[0]));
      shown += escape.data();
    }
    text.remove_prefix(is_whole ? size : 1);
  }
  return shown;
}

void print(std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = write(STDOUT_FILENO, text.data(), text.size());
    if (count < 0 && errno != EINTR)
      throw std::system_error(errno, std::generic_category(), "the results could not be written");
    if (count > 0) text.remove_prefix(static_cast<std::size_t>(count));
  }
}

void print_aside(std::string_view text) {
  const std::string shown = isatty(STDERR_FILENO) != 0 ? harmless(text) : std::string(text);
  std::fwrite(shown.data(), 1, shown.size(), stderr);
}

}  // namespace rasqal_ext::shell
