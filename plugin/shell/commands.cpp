#include "plugin/shell/commands.h"

#include <glob.h>
#include <strings.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <span>

#include "plugin/shell/console.h"

namespace rasqal_ext::shell {
namespace {

using Words = std::vector<std::string>;

struct Command {
  std::string_view name;
  std::string_view argument;
  const char* help;
  /// Null for the one that leaves.
  void (*run)(Session& session, const std::string& argument);
  Words (*arguments)(Session& session, const std::string& typed) = nullptr;
};

std::string padded(std::string text, std::size_t width) {
  text.resize(std::max(width, text.size() + 1), ' ');
  return text;
}

void turn(bool& setting, const std::string& name, const std::string& argument) {
  if (!argument.empty() && argument != "on" && argument != "off") refuse("." + name + " takes on or off");
  setting = argument.empty() ? !setting : argument == "on";
  if (argument.empty()) say(name + (setting ? " is on" : " is off"));
}

void choose_language(Session& session, const std::string& name) {
  if (!name.empty()) return session.set_language(name);
  for (const auto& [known, label] : session.database().languages())
    print((known == session.settings.language ? "* " : "  ") + padded(known, 17) + label + "\n");
}

void choose_format(Session& session, const std::string& name) {
  if (!name.empty()) return session.set_format(name);
  print((session.settings.format.empty() ? "auto" : session.settings.format) + "\n");
}

/// As a shell would take it, with quotes or a `~`.
std::string path_of(std::string name) {
  if (name.size() > 1 && (name[0] == '"' || name[0] == '\'') && name.back() == name[0])
    return name.substr(1, name.size() - 2);
  if (name.starts_with('<') && name.ends_with('>')) return name.substr(1, name.size() - 2);
  if (const char* home = std::getenv("HOME"); home != nullptr && name.starts_with("~/"))
    name.replace(0, 1, home);
  return name;
}

void load(Session& session, const std::string& name) {
  if (name.empty() || name == "-") refuse(".load needs a file, a folder or an IRI");
  session.load(path_of(name));
}

void list_prefixes(Session& session, const std::string& /*argument*/) {
  for (const auto& [name, iri] : session.database().prefixes())
    print(harmless("PREFIX " + padded(name + ":", 6).append("<").append(iri) + ">\n"));
}

std::string arity_of(const database::FunctionEntry& function) {
  const std::string least = std::to_string(function.least_arguments);
  if (!function.most_arguments) return least + " or more arguments";
  if (function.most_arguments != function.least_arguments)
    return least + " to " + std::to_string(*function.most_arguments) + " arguments";
  return least + (function.least_arguments == 1 ? " argument" : " arguments");
}

void describe_function(Session& session, const std::string& argument) {
  const std::string name = argument.substr(0, argument.find('('));
  std::string described;
  std::string similar;
  for (const database::FunctionEntry& function : session.functions()) {
    if (strcasestr(function.name.c_str(), name.c_str()) != nullptr) similar += function.name + "\n";
    const bool is_its_keyword = strcasecmp(function.name.c_str(), ("rq:" + name).c_str()) == 0;
    if (function.name != name && !is_its_keyword && "<" + function.iri + ">" != name) continue;
    described += function.name + ", with " + arity_of(function) + "\n";
    if (!function.description.empty()) described += "  " + function.description + "\n";
    if (!function.example.empty())
      described +=
          "  " + function.example + (function.result.empty() ? "" : " gives " + function.result) + "\n";
    if (!function.iri.empty()) described += "  <" + function.iri + ">\n";
  }
  if (described.empty() && similar.empty()) refuse("no function has '" + name + "' in its name");
  print(harmless(described.empty() ? similar : described));
}

Words files_starting(Session& /*session*/, const std::string& typed) {
  std::string pattern;
  for (const char c : path_of(typed)) pattern.append(c != '/' ? "\\" : "") += c;
  glob_t found{};
  const std::unique_ptr<glob_t, void (*)(glob_t*)> owner(&found, globfree);
  if (glob((pattern + "*").c_str(), GLOB_MARK, nullptr, &found) != 0) return {};
  Words names;
  for (const char* path : std::span(found.gl_pathv, found.gl_pathc))
    names.push_back(typed + (path + path_of(typed).size()));
  return names;
}

Words on_or_off(Session& /*session*/, const std::string& /*typed*/) { return {"on", "off"}; }

Words language_names(Session& session, const std::string& /*typed*/) {
  Words names;
  for (const auto& [name, label] : session.database().languages()) names.push_back(name);
  return names;
}

Words format_names(Session& /*session*/, const std::string& /*typed*/) {
  return {"auto",     "csv",    "dot",   "html", "json", "jsonld", "nquads",
          "ntriples", "rdfxml", "table", "trig", "tsv",  "turtle", "xml"};
}

Words function_names(Session& session, const std::string& /*typed*/) {
  Words names;
  for (const database::FunctionEntry& function : session.functions()) names.push_back(function.name);
  return names;
}

void print_help(Session& session, const std::string& argument);

constexpr auto commands = std::to_array<Command>({
    {".language", "[NAME]", "Change the language, or list them", choose_language, language_names},
    {".format", "[NAME]", "Write results as csv, json, turtle and so on; auto is for people", choose_format,
     format_names},
    {".load", "FILE", "Add a file, a folder or an IRI to the data", load, files_starting},
    {".explain", "[on|off]", "Show each query's plan, with the rows of its steps",
     [](Session& session, const std::string& value) { turn(session.settings.explains, "explain", value); },
     on_or_off},
    {".time", "[on|off]", "Show how long each query takes",
     [](Session& session, const std::string& value) { turn(session.settings.times, "time", value); },
     on_or_off},
    {".prefixes", "", "List the prefixes", list_prefixes},
    {".function", "[NAME]", "Describe a function, or list those with NAME in their names", describe_function,
     function_names},
    {".help", "", "Show this", print_help},
    {".quit", "", "Leave, as Ctrl-D does", nullptr},
});

void print_help(Session& /*session*/, const std::string& /*argument*/) {
  print(R"(Type a query, an update, a PREFIX line, a function or an expression such as 6 * 7.
It runs once it is complete. To go on with another line all the same, end the
line with \ or press Alt-Enter. Tab completes, Ctrl-R searches the history, and
Ctrl-C cancels.

)");
  for (const Command& command : commands)
    print("  " + padded(std::string(command.name) + " " + std::string(command.argument), 19) + command.help +
          "\n");
}

/// What a newcomer tries, and which is no useful text in any language.
std::string_view with_usual_words(std::string_view line) {
  if (line == "help") return ".help";
  return line == "quit" || line == "exit" || line == ".exit" ? ".quit" : line;
}

/// By its name, or a start that no other has.
const Command* find_command(std::string_view name) {
  const auto is_meant = [&](const Command& command) { return command.name.starts_with(name); };
  return std::ranges::count_if(commands, is_meant) == 1 ? std::ranges::find_if(commands, is_meant) : nullptr;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr const char* blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

bool is_command(std::string_view line) {
  line = with_usual_words(trimmed(line));
  return line.size() > 1 && line[0] == '.' && line[1] >= 'a' && line[1] <= 'z';
}

bool run_command(Session& session, std::string_view line) {
  line = with_usual_words(trimmed(line));
  const std::string name(line.substr(0, line.find_first_of(" \t")));
  const std::string argument(trimmed(line.substr(name.size())));
  const Command* command = find_command(name);
  if (command == nullptr) refuse(name + " does not name one command; .help lists them");
  if (command->argument.empty() && !argument.empty())
    refuse(std::string(command->name) + " takes no argument");
  if (command->run != nullptr) command->run(session, argument);
  return command->run != nullptr;
}

Completions complete_command(Session& session, std::string_view before_cursor) {
  const std::size_t space = before_cursor.find(' ');
  const std::string typed(before_cursor.substr(space + 1));
  Words words;
  if (space == std::string_view::npos) {
    for (const Command& command : commands)
      words.push_back(std::string(command.name) + (command.argument.empty() ? "" : " "));
  } else if (const Command* command = find_command(before_cursor.substr(0, space));
             command != nullptr && command->arguments != nullptr) {
    words = command->arguments(session, typed);
  }
  std::erase_if(words, [&](const std::string& word) { return !word.starts_with(typed); });
  return {typed.size(), words};
}

}  // namespace rasqal_ext::shell
