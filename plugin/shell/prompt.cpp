#include "plugin/shell/prompt.h"

#include <algorithm>
#include <utility>

#include "plugin/shell/commands.h"
#include "plugin/shell/console.h"

namespace rasqal_ext::shell {
namespace {

using database::Form;

/// Tells that a text goes on without parsing it, which spares parsing a long one again for each line, and
/// keeps the lines after a mistake from being run on their own.
class Braces {
 public:
  bool are_open() const { return depth_ > 0; }
  bool is_in_long_string() const { return !quote_.empty(); }

  void scan(std::string_view line) {
    while (!line.empty()) line.remove_prefix(std::min(step(line), line.size()));
    if (quote_.size() == 1) quote_.clear();
  }

 private:
  std::size_t step(std::string_view rest) {
    const char c = rest.front();
    if (c == '\\') return 2;
    if (!quote_.empty()) return rest.starts_with(quote_) ? std::exchange(quote_, {}).size() : 1;
    if (c == '"' || c == '\'') return quote_.assign(rest.starts_with(std::string(3, c)) ? 3 : 1, c).size();
    if (c == '#') return rest.find('\n');
    if (const std::size_t end = c == '<' ? rest.find_first_of("> \t\n{}\"") : 0;
        end < rest.size() && rest[end] == '>')
      return end + 1;
    depth_ += c == '{' ? 1 : c == '}' ? -1 : 0;
    return 1;
  }

  int depth_ = 0;
  std::string quote_;
};

/// Takes away the backslash that asks for another line.
bool take_continuation(std::string& line) {
  const std::size_t backslashes = line.size() - (line.find_last_not_of('\\') + 1);
  if (backslashes % 2 != 0) line.pop_back();
  return backslashes % 2 != 0;
}

class Prompt {
 public:
  Prompt(Session& session, Input& input) : session_(session), input_(input) {}

  bool run() {
    while (!has_quit_) {
      const std::string& language = session_.settings.language;
      Line line = input_.read((entry_.text.empty() ? language : std::string(language.size(), '.')) + "> ");
      if (line.kind == Line::Kind::Text) {
        take(std::move(line.text));
      } else if (line.kind == Line::Kind::Interrupt) {
        end_entry();
      } else {
        run_entry();
        has_quit_ = true;
      }
    }
    return !has_failed_;
  }

 private:
  struct Entry {
    /// Each line has its end.
    std::string text;
    Braces braces;
    /// Of a text that is complete, and waits only because the next line might belong to it.
    std::optional<Form> waiting;
  };

  void take(std::string line) {
    const bool is_continued = !is_command(line) && take_continuation(line);
    if (entry_.waiting && starts_another(line) && !run_entry()) return;
    if (entry_.text.empty()) {
      if (trimmed(line).empty() || (trimmed(line).starts_with('#') && line.find('\n') == std::string::npos))
        return;
      if (is_command(line)) {
        input_.remember(line);
        attempt([&] { has_quit_ = !run_command(session_, line); });
        return;
      }
    }
    entry_.text += line + "\n";
    entry_.braces.scan(line);
    entry_.waiting.reset();
    if (is_continued || entry_.braces.is_in_long_string()) return;
    if (entry_.braces.are_open() && input_.has_more()) return;
    const Probe probe = session_.probe(entry_.text);
    if (probe.error && probe.error->is_incomplete) return;
    // Were an expression to wait, `1` and `-2` on two lines would be one.
    if (!probe.error && probe.form != Form::Value && input_.has_more()) {
      entry_.waiting = probe.form;
    } else {
      run_entry();
    }
  }

  /// Whether a line that follows a complete text is no part of it.
  bool starts_another(const std::string& line) const {
    if (is_command(line)) return true;
    if (trimmed(line).empty()) return false;
    const Probe alone = session_.probe(line);
    // An expression could pass for a further key of ORDER BY.
    if (!alone.error && alone.form == Form::Value && entry_.text.ends_with("\n\n")) return true;
    const Probe joined = session_.probe(entry_.text + line);
    if (!joined.error || joined.error->is_incomplete) return false;
    const bool fails_at_once = joined.error->line == std::ranges::count(entry_.text, '\n') + 1 &&
                               joined.error->column == trimmed(line).data() - line.data() + 1;
    return fails_at_once || !alone.error || entry_.waiting == Form::Nothing;
  }

  std::string end_entry() {
    std::string text = std::exchange(entry_, {}).text;
    text.erase(text.find_last_not_of(" \t\n") + 1);
    if (!text.empty()) input_.remember(text);
    return text;
  }

  /// False if the lines that were pasted with it are not to run.
  bool run_entry() {
    std::string text = end_entry();
    if (text.empty()) return true;
    // The habit of SQL.
    if (text.ends_with(';') && !session_.probe(text.substr(0, text.size() - 1)).error) text.pop_back();
    return attempt([&] { session_.run(text); });
  }

  template <class Body>
  bool attempt(Body body) {
    try {
      return body(), true;
    } catch (const database::Error& error) {
      has_failed_ = true;
      say(std::string("error: ") + error.what());
    }
    if (!input_.drop_rest_of_paste()) return true;
    say("The rest of what was pasted is not run.");
    return false;
  }

  Session& session_;
  Input& input_;
  Entry entry_;
  bool has_quit_ = false;
  bool has_failed_ = false;
};

}  // namespace

bool run_prompt(Session& session, Input& input) { return Prompt(session, input).run(); }

}  // namespace rasqal_ext::shell
