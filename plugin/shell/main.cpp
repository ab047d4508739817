#include <unistd.h>

#include <clocale>
#include <cstdlib>

#include "plugin/program/arguments.h"
#include "plugin/shell/completion.h"
#include "plugin/shell/console.h"
#include "plugin/shell/prompt.h"

namespace rasqal_ext::shell {
namespace {

/// It is only the prompt's first setting, so the library must not see it.
bool take_switch(const char* variable) {
  const char* found = std::getenv(variable);
  const std::string value = found != nullptr ? found : "";
  unsetenv(variable);
  return !value.empty() && value != "0" && value != "no" && value != "false";
}

bool run(std::span<char*> words) {
  // Queries and data are UTF-8 in any locale, and libedit takes its characters from the locale.
  if (std::setlocale(LC_CTYPE, "C.UTF-8") == nullptr) std::setlocale(LC_CTYPE, "");
  database::Options options;
  Settings wanted{.format = "auto",
                  .explains = take_switch("RASQAL_EXT_EXPLAIN"),
                  .times = take_switch("RASQAL_EXT_TIME")};
  bool is_quiet = false;
  program::read_arguments(words,
                          {{"input", 'i', true, [&](const std::string& name) { wanted.language = name; }},
                           {"results", 'r', true, [&](const std::string& name) { wanted.format = name; }},
                           {"quiet", 'q', false, [&](const std::string&) { is_quiet = true; }}},
                          options);
  for (const database::Source& source : options.sources) {
    if (source.name == "-")
      throw program::UsageError("the prompt reads standard input, so that cannot hold data");
  }
  const std::unique_ptr<database::Database> data = database::open(options);
  Session session(*data);
  session.settings = wanted;
  session.set_language(wanted.language);
  session.set_format(wanted.format);
  if (isatty(STDIN_FILENO) == 0) return run_prompt(session, *new_script_input());

  if (!is_quiet)
    say("roqet-ext " RASQAL_EXT_VERSION
        ". Type a query or an expression, .help for help, or Ctrl-D to leave.");
  Session::catch_interrupts();
  run_prompt(session, *new_line_editor([&](std::string_view text) { return complete(session, text); }));
  return true;
}

}  // namespace
}  // namespace rasqal_ext::shell

int main(int argc, char** argv) {
  bool has_worked = false;
  rasqal_ext::program::reporting_errors(
      [&] { has_worked = rasqal_ext::shell::run({argv, static_cast<std::size_t>(argc)}); });
  return has_worked ? 0 : 1;
}
