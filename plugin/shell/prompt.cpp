#include "plugin/shell/prompt.h"

#include <strings.h>

#include <algorithm>
#include <cstring>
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

bool starts_operation(std::string_view line) {
  const std::string word(trimmed(line).substr(0, std::strlen("insert")));
  return strcasecmp(word.c_str(), "insert") == 0 || strcasecmp(word.c_str(), "delete") == 0;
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
    /// Of a text that could run, or fail, and waits only because the next line might belong to it.
    std::optional<Probe> waiting;
    bool is_update = false;
  };

  void take(std::string line) {
    const bool is_continued = !is_command(line) && take_continuation(line);
    if (entry_.waiting && starts_another(line) && !run_entry(true)) return;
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
    if (takes_shapes() && (input_.has_more() || !trimmed(line).empty())) {
      entry_.waiting = Probe{Form::Graph};
      return;
    }
    const Probe probe =
        is_amid_updates() && input_.has_more() ? Probe{Form::Update} : session_.probe(entry_.text);
    if (probe.error && probe.error->is_incomplete) return;
    entry_.is_update = probe.form == Form::Update;
    // Were an expression to wait, `1` and `-2` on two lines would be one.
    if (probe.form != Form::Value &&
        (input_.has_more() || (lacks_group_by(probe) && !trimmed(line).empty()))) {
      entry_.waiting = probe;
    } else {
      run_entry();
    }
  }

  /// The one mistake in a complete query that a further line often mends.
  bool lacks_group_by(const Probe& probe) const {
    return probe.error && std::strstr(probe.error->what(), "must be in GROUP BY") != nullptr &&
           strcasestr(entry_.text.c_str(), "group by") == nullptr;
  }
  /// Shapes are complete after any statement, so only an empty line tells their end.
  bool takes_shapes() const { return session_.settings.language.starts_with("shacl"); }
  /// A request may have thousands of operations, too many to parse it again after each.
  bool is_amid_updates() const { return entry_.is_update && trimmed(entry_.text).ends_with(';'); }

  /// Whether a line that follows a complete text is no part of it.
  bool starts_another(const std::string& line) const {
    if (is_command(line)) return true;
    if (trimmed(line).empty() || takes_shapes()) return false;
    if (is_amid_updates() && starts_operation(line)) return false;
    const Probe alone = session_.probe(line);
    // An expression could pass for a further key of ORDER BY.
    if (!alone.error && alone.form == Form::Value && entry_.text.ends_with("\n\n")) return true;
    const Probe joined = session_.probe(entry_.text + line);
    if (!joined.error || joined.error->is_incomplete) return false;
    // The rest of a wrong text must not run alone, as would the DELETE after a mistyped WITH.
    if (entry_.waiting->error) {
      const bool is_beheaded = starts_operation(line) && entry_.text.find('}') == std::string::npos;
      return entry_.text.ends_with("\n\n") || (!is_beheaded && (!alone.error || alone.error->is_incomplete));
    }
    const bool fails_at_once = joined.error->line == std::ranges::count(entry_.text, '\n') + 1 &&
                               joined.error->column == trimmed(line).data() - line.data() + 1;
    return fails_at_once || !alone.error || entry_.waiting->form == Form::Nothing;
  }

  std::string end_entry() {
    std::string text = std::exchange(entry_, {}).text;
    text.erase(text.find_last_not_of(" \t\n") + 1);
    if (!text.empty()) input_.remember(text);
    return text;
  }

  /// False if the lines that were pasted with it are not to run.
  bool run_entry(bool has_line_in_hand = false) {
    std::string text = end_entry();
    if (text.empty()) return true;
    // The habit of SQL.
    if (text.ends_with(';') && !session_.probe(text.substr(0, text.size() - 1)).error) text.pop_back();
    return attempt([&] { session_.run(text); }, has_line_in_hand);
  }

  template <class Body>
  bool attempt(Body body, bool has_line_in_hand = false) {
    try {
      return body(), true;
    } catch (const database::Error& error) {
      has_failed_ = true;
      // The terminal has shown ^C.
      say(std::string(Session::was_interrupted() ? "\n" : "") + "error: " + error.what());
    }
    if (!(has_line_in_hand || input_.has_more()) || !input_.drop_paste()) return true;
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
