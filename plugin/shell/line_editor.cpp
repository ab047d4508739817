#include <histedit.h>
#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cwchar>
#include <optional>
#include <system_error>
#include <utility>

#include "plugin/shell/console.h"
#include "plugin/shell/history_file.h"
#include "plugin/shell/input.h"

namespace rasqal_ext::shell {
namespace {

constexpr std::string_view paste_start = "\033[200~";
constexpr std::string_view paste_end = "\033[201~";
/// Keys that follow each other within this time are not typed.
constexpr int unmarked_paste_gap_ms = 10;
constexpr int marked_paste_gap_ms = 2000;
constexpr std::size_t most_listed = 100;

/// Holds back the signals that concern a terminal, and gives them through a descriptor. libedit's own
/// handlers would miss one that comes between two keys, and pass each on to the whole process group.
class HeldSignals {
 public:
  HeldSignals() {
    sigemptyset(&held_);
    for (const int number : {SIGINT, SIGWINCH, SIGTSTP, SIGTERM, SIGQUIT}) sigaddset(&held_, number);
    descriptor_ = signalfd(-1, &held_, SFD_CLOEXEC);
    if (descriptor_ < 0) throw std::system_error(errno, std::generic_category(), "cannot watch for signals");
    sigprocmask(SIG_BLOCK, &held_, &before_);
  }
  ~HeldSignals() {
    close(descriptor_);
    sigprocmask(SIG_SETMASK, &before_, nullptr);
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;

  int descriptor() const { return descriptor_; }
  int take() const {
    signalfd_siginfo signal{};
    return read(descriptor_, &signal, sizeof signal) > 0 ? static_cast<int>(signal.ssi_signo) : 0;
  }
  void let_act(int number) const {
    std::raise(number);
    sigprocmask(SIG_SETMASK, &before_, nullptr);
    sigprocmask(SIG_BLOCK, &held_, nullptr);
  }

 private:
  sigset_t held_{}, before_{};
  int descriptor_;
};

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) != 0x80; }
int count_characters(std::string_view text) {
  return static_cast<int>(std::ranges::count_if(text, starts_character));
}

std::string common_start(const std::vector<std::string>& words) {
  std::string_view common = words.front();
  for (const std::string& word : words) common = {common.begin(), std::ranges::mismatch(common, word).in1};
  while (!common.empty() && !starts_character(words.front()[common.size()])) common.remove_suffix(1);
  return std::string(common);
}

std::string in_columns(std::vector<std::string> words, std::size_t width) {
  const std::size_t left_out = words.size() - std::min(words.size(), most_listed);
  words.resize(words.size() - left_out);
  const std::size_t column = std::ranges::max(words, {}, &std::string::size).size() + 2;
  const std::size_t in_line = std::max<std::size_t>(width / column, 1);
  std::string text;
  for (std::size_t count = 0; const std::string& word : words) {
    ++count;
    const bool ends_line = count % in_line == 0 || count == words.size();
    text += word +
            (ends_line ? "\n" : std::string(column - static_cast<std::size_t>(count_characters(word)), ' '));
  }
  return left_out == 0 ? text : text + "and " + std::to_string(left_out) + " more\n";
}

class LineEditor final : public Input {
 public:
  explicit LineEditor(Completer completer) : completer_(std::move(completer)) {
    if (!editor_ || !history_) throw std::bad_alloc();
    HistEvent event{};
    history(history_.get(), &event, H_SETSIZE, static_cast<int>(HistoryFile::most_entries));
    history(history_.get(), &event, H_SETUNIQUE, 1);
    for (const std::string& entry : file_.read()) history(history_.get(), &event, H_ENTER, entry.c_str());

    EditLine* editor = editor_.get();
    el_set(editor, EL_CLIENTDATA, this);
    el_set(editor, EL_HIST, history, history_.get());
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_PROMPT, +[](EditLine* self) { return of(self).prompt_.data(); });
    el_set(
        editor, EL_GETCFN,
        +[](EditLine* self, wchar_t* key) { return guarded(-1, [&] { return of(self).next_key(*key); }); });
    add_key(L"complete", L"^I", [](EditLine* self, wint_t) {
      return guarded<unsigned char>(CC_ERROR, [&] { return of(self).complete(); });
    });
    for (const wchar_t* alt_enter : {L"\\e\\n", L"\\e\\r"})
      add_key(L"break-line", alt_enter, [](EditLine* self, wint_t) { return of(self).insert("\n"); });
    el_set(editor, EL_BIND, "^R", "em-inc-search-prev", nullptr);
    el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
    el_set(editor, EL_BIND, "\\e[3~", "ed-delete-next-char", nullptr);
    el_source(editor, nullptr);
  }

  Line read(const std::string& prompt) override {
    prompt_ = prompt;
    is_interrupted_ = false;
    signals_.emplace();
    take_terminal(true);
    int count = 0;
    const char* text = el_gets(editor_.get(), &count);
    take_terminal(false);
    signals_.reset();
    if (text == nullptr) {
      std::fputs(is_interrupted_ ? "^C\n" : "\n", screen_);
      if (is_interrupted_) pending_.clear();
      return {is_interrupted_ ? Line::Kind::Interrupt : Line::Kind::End};
    }
    Line line{.text = text};
    if (line.text.ends_with('\n')) line.text.pop_back();
    return line;
  }

  bool has_more() override { return !pending_.empty(); }

  void remember(const std::string& entry) override {
    HistEvent event{};
    if (history(history_.get(), &event, H_ENTER, entry.c_str()) > 0) file_.append(entry);
  }

  bool drop_paste() override {
    if (is_pasting_) pending_.clear();
    return is_pasting_;
  }

 private:
  static LineEditor& of(EditLine* editor) {
    void* self = nullptr;
    el_get(editor, EL_CLIENTDATA, &self);
    return *static_cast<LineEditor*>(self);
  }

  template <class Result, class Body>
  static Result guarded(Result on_failure, Body body) noexcept {
    try {
      return body();
    } catch (const std::exception&) {
      return on_failure;
    }
  }

  void add_key(const wchar_t* name, const wchar_t* key, unsigned char (*act)(EditLine*, wint_t)) {
    el_wset(editor_.get(), EL_ADDFN, name, name, act);
    el_wset(editor_.get(), EL_BIND, key, name, nullptr);
  }

  /// The terminal is also asked to mark what is pasted.
  void take_terminal(bool takes) {
    el_set(editor_.get(), EL_PREP_TERM, takes ? 1 : 0);
    const char* kind = std::getenv("TERM");
    if (kind != nullptr && std::string_view(kind) != "dumb")
      std::fputs(takes ? "\033[?2004h" : "\033[?2004l", screen_);
    std::fflush(screen_);
  }

  /// Or what is printed next would cover the lines under the cursor.
  void go_below_text() {
    const LineInfoW& line = *el_wline(editor_.get());
    for (auto count = std::count(line.cursor, line.lastchar, L'\n'); count > 0; --count)
      std::fputc('\n', screen_);
  }

  void heed(int signal) {
    if (signal == SIGINT) {
      is_interrupted_ = true;
      go_below_text();
    } else if (signal == SIGWINCH) {
      el_resize(editor_.get());
    } else {
      take_terminal(false);
      signals_->let_act(signal);
      take_terminal(true);
      el_set(editor_.get(), EL_REFRESH);
    }
  }

  /// False at the end of the input, of the time, or after Ctrl-C.
  bool receive(int wait_ms) {
    while (!is_interrupted_) {
      std::array<pollfd, 2> watched{{{signals_->descriptor(), POLLIN}, {STDIN_FILENO, POLLIN}}};
      const int ready = poll(watched.data(), watched.size(), wait_ms);
      if (ready == 0 || (ready < 0 && errno != EINTR)) break;
      if (watched[0].revents != 0) {
        heed(signals_->take());
      } else if (ready > 0) {
        std::array<char, 4096> bytes{};
        const ssize_t count = ::read(STDIN_FILENO, bytes.data(), bytes.size());
        if (count > 0) pending_.append(bytes.data(), static_cast<std::size_t>(count));
        return count > 0;
      }
    }
    return false;
  }

  /// Takes all of a paste at once, since libedit lets the terminal echo between two lines.
  bool receive_keys() {
    const auto is_paste_open = [&] {
      const std::size_t start = pending_.rfind(paste_start);
      return start != std::string::npos && pending_.find(paste_end, start) == std::string::npos;
    };
    if (!receive(-1)) return false;
    while (receive(is_paste_open() ? marked_paste_gap_ms : unmarked_paste_gap_ms)) {
    }
    is_pasting_ = pending_.find(paste_start) != std::string::npos;
    // The terminal's mode has exchanged CR and LF.
    for (const auto& [mark, rest] : {std::pair(paste_start, ""), {paste_end, ""}, {"\n\r", "\n"}}) {
      for (std::size_t at = 0; (at = pending_.find(mark, at)) != std::string::npos;)
        pending_.replace(at, mark.size(), rest);
    }
    return !is_interrupted_;
  }

  /// As libedit's own: 1 for a key, 0 at the end, and -1 to give the line up.
  int next_key(wchar_t& key) {
    for (;;) {
      std::mbstate_t state{};
      const std::size_t size = std::mbrtowc(&key, pending_.data(), pending_.size(), &state);
      if (size == static_cast<std::size_t>(-2)) {
        if (receive_keys()) continue;
        return is_interrupted_ ? -1 : 0;
      }
      // A byte that is not UTF-8 must not vanish from a query in silence.
      if (size == static_cast<std::size_t>(-1)) key = L'\uFFFD';
      pending_.erase(0, size != 0 && size <= pending_.size() ? size : 1);
      return 1;
    }
  }

  unsigned char insert(const char* text) noexcept {
    return el_insertstr(editor_.get(), text) == 0 ? CC_REFRESH : CC_ERROR;
  }

  unsigned char complete() {
    if (is_pasting_ || has_more()) return insert("\t");
    const LineInfo& line = *el_line(editor_.get());
    const std::string before(line.buffer, line.cursor);
    const auto [replaced, words] = completer_(before);
    if (words.empty()) return replaced == 0 ? insert("  ") : CC_ERROR;
    const std::string typed = before.substr(before.size() - replaced);
    if (const std::string common = common_start(words); common.size() >= replaced && common != typed) {
      el_deletestr(editor_.get(), count_characters(typed));
      return insert(common.c_str());
    }
    if (words.size() == 1) return CC_NORM;
    go_below_text();
    std::fputs(("\n" + harmless(in_columns(words, terminal_width(fileno(screen_))))).c_str(), screen_);
    el_set(editor_.get(), EL_REFRESH);
    return CC_NORM;
  }

  Completer completer_;
  std::FILE* screen_ = isatty(STDOUT_FILENO) != 0 ? stdout : stderr;
  HistoryFile file_;
  std::unique_ptr<History, void (*)(History*)> history_{history_init(), history_end};
  std::unique_ptr<EditLine, void (*)(EditLine*)> editor_{el_init("roqet-ext", stdin, screen_, stderr),
                                                         el_end};
  std::string prompt_;
  /// While a line is read.
  std::optional<HeldSignals> signals_;
  std::string pending_;
  bool is_pasting_ = false;
  bool is_interrupted_ = false;
};

}  // namespace

std::unique_ptr<Input> new_line_editor(Completer completer) {
  return std::make_unique<LineEditor>(std::move(completer));
}

}  // namespace rasqal_ext::shell
