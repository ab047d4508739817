#include "plugin/cli/options.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace rasqal_ext::cli {
namespace {

struct Flag {
  std::string_view name;
  std::string_view value;  ///< empty for a switch
  const char* variable;
  std::string_view separator;  ///< between the values of a flag that may be repeated
  const char* help;
};

constexpr std::array<Flag, 18> flags{{
    {"--library", "FILE", "RASQAL_EXT_LIBRARY", ":", "Load a file of LDScript definitions first"},
    {"--store", "TYPE:NAME[:OPTIONS]", "RASQAL_EXT_STORE", "",
     "Query or update a persistent store; a path or an endpoint's URL will do"},
    {"--load", "", "ROQET_EXT_LOAD", "", "Add the files that follow to the store"},
    {"--check", "", "ROQET_EXT_CHECK", "", "Read all of the store, and report damage"},
    {"--backup", "FOLDER", "ROQET_EXT_BACKUP", "", "Copy the store into a new mapped one"},
    {"--default-graph", "union|unnamed", "RASQAL_EXT_DEFAULT_GRAPH", "",
     "Which statements are the default graph"},
    {"--context", "IRI=FILE", "RASQAL_EXT_CONTEXTS", "\n",
     "Read a JSON-LD context from a file, not the network"},
    {"--lenient", "", "RASQAL_EXT_LENIENT", "", "Skip and report the bad lines of N-Triples and N-Quads"},
    {"--fail-on-violation", "", "RASQAL_EXT_FAIL_ON_VIOLATION", "",
     "With -i shacl, exit with 1 if there is a violation"},
    {"--explain", "", "RASQAL_EXT_EXPLAIN", "", "Print the algebra and the plan on standard error"},
    {"--time", "", "RASQAL_EXT_TIME", "", "Print the load and query times on standard error"},
    {"--trace-errors", "", "RASQAL_EXT_TRACE_ERRORS", "",
     "Print each evaluation error with its cause and calls"},
    {"--timeout", "SECONDS", "RASQAL_EXT_TIMEOUT", "", "End the query after this time (also 200ms, 5m)"},
    {"--max-memory", "SIZE", "RASQAL_EXT_MAX_MEMORY", "", "End the query beyond this memory (512M, 2G)"},
    {"--threads", "N", "RASQAL_EXT_THREADS", "", "Use at most N threads; the default is one for each core"},
    {"--tuning", "on|off|eager", "RASQAL_EXT_TUNING", "", "With off, plan without rewrites and threads"},
    {"--limit", "NAME=N", "RASQAL_EXT_LIMITS", ",", "Change a limit; 0 lifts it"},
    {"--sandbox", "", "RASQAL_EXT_SANDBOX", "", "Refuse the network, local files, updates and @public"},
}};

constexpr std::array<std::string_view, 6> flags_with_data{"-D", "-G", "-s", "--da", "--n", "--so"};

/// Whether the next argument belongs to this flag of roqet's, however much it looks like one of ours.
bool takes_next_argument(std::string_view argument) {
  if (argument.starts_with("--")) {
    constexpr std::array<std::string_view, 14> with_value{
        "dump-query", "data",          "exec",     "feature",      "format",
        "named",      "input",         "protocol", "results",      "results-input-format",
        "source",     "results-input", "warnings", "store-results"};
    return std::ranges::any_of(with_value,
                               [&](std::string_view name) { return name.starts_with(argument.substr(2)); });
  }
  return argument.starts_with('-') && argument.find_first_of("dDefFGiprRstW") == argument.size() - 1;
}

void set_variable(const Flag& flag, std::string value) {
  const char* earlier = std::getenv(flag.variable);
  if (!flag.separator.empty() && earlier != nullptr && *earlier != '\0')
    value = earlier + std::string(flag.separator) + value;
  setenv(flag.variable, value.c_str(), 1);
}

/// Before one of its formats, `--dump` is still short for roqet's `--dump-query`.
bool is_query_format(std::string_view word) {
  return word == "none" || word == "debug" || word == "structure" || word == "sparql";
}

/// For a flag that takes the place of the query.
void add_query(std::vector<std::string>& arguments, std::string_view flag, const char* query) {
  const auto gives_query = [](std::string_view word) {
    return word.starts_with("-e") || word.starts_with("--ex") ||
           (takes_next_argument(word) && word[1] != '-' && word.ends_with('e'));
  };
  if (std::ranges::any_of(arguments, gives_query))
    throw std::invalid_argument(std::string(flag) + " takes no query");
  arguments.insert(arguments.end(), {"-q", "-i", "sparql", "-e", query});
}

void ask_for_every_statement(std::vector<std::string>& arguments) {
  setenv("RASQAL_EXT_DEFAULT_GRAPH", "unnamed", 1);
  add_query(arguments, "--dump",
            "CONSTRUCT { ?s ?p ?o GRAPH ?g { ?a ?b ?c } } { { ?s ?p ?o } UNION { GRAPH ?g { ?a ?b ?c } } }");
}

/// The plugin does the task while roqet runs a query that prints nothing. Every word is a file to load.
std::vector<std::string> arguments_for_task(std::string_view flag, const std::vector<std::string>& given) {
  const char* store = std::getenv("RASQAL_EXT_STORE");
  if (store == nullptr || *store == '\0') throw std::invalid_argument(std::string(flag) + " needs --store");
  std::vector<std::string> arguments;
  bool has_files = false;
  bool has_options_left = true;
  for (auto word = given.begin(); word != given.end(); ++word) {
    if (has_options_left && *word == "--") {
      has_options_left = false;
      continue;
    }
    const bool is_file = !has_options_left || !word->starts_with('-') || *word == "-";
    has_files |=
        is_file || std::ranges::any_of(flags_with_data, [&](auto start) { return word->starts_with(start); });
    if (is_file) arguments.emplace_back("-D");
    arguments.push_back(*word);
    if (!is_file && takes_next_argument(*word) && word + 1 != given.end()) arguments.push_back(*++word);
  }
  if (const bool loads = std::getenv("ROQET_EXT_LOAD") != nullptr; loads != has_files)
    throw std::invalid_argument(loads ? "--load needs a file" : std::string(flag) + " takes no file");
  add_query(arguments, flag, "CONSTRUCT {} {}");
  arguments.insert(arguments.end(), {"-r", "ntriples"});
  return arguments;
}

}  // namespace

Command take_own_flags(const std::vector<std::string>& arguments) {
  Command command;
  bool dumps = false;
  std::string_view task;
  auto next = arguments.begin();
  while (next != arguments.end() && *next != "--") {
    const std::string& argument = *next++;
    if (argument == "--dump" && (next == arguments.end() || !is_query_format(*next))) {
      dumps = true;
      continue;
    }
    const std::size_t equals = argument.find('=');
    const auto* flag = std::ranges::find(flags, std::string_view(argument).substr(0, equals), &Flag::name);
    if (flag == flags.end()) {
      if (argument == "--help" || argument == "-h") command.action = Command::Action::Help;
      if (argument == "--version") command.action = Command::Action::Version;
      if (argument == "--list-functions") command.action = Command::Action::ListFunctions;
      command.roqet_arguments.push_back(argument);
      if (next != arguments.end() && takes_next_argument(argument))
        command.roqet_arguments.push_back(*next++);
      continue;
    }
    std::string value = equals != std::string::npos ? argument.substr(equals + 1)
                        : flag->value.empty()       ? "1"
                                                    : "";
    if (equals == std::string::npos && value.empty() && next != arguments.end()) value = *next++;
    if (value.empty()) throw std::invalid_argument(std::string(flag->name) + " needs a value");
    if (std::string_view(flag->variable).starts_with("ROQET_EXT_")) task = flag->name;
    if (flag->name == "--load" && equals != std::string::npos)
      command.roqet_arguments.push_back(std::exchange(value, "1"));
    set_variable(*flag, value);
  }
  if (dumps) ask_for_every_statement(command.roqet_arguments);
  command.roqet_arguments.insert(command.roqet_arguments.end(), next, arguments.end());
  if (!task.empty()) command.roqet_arguments = arguments_for_task(task, command.roqet_arguments);
  return command;
}

void print_own_flags() {
  const auto print = [](const std::string& usage, const char* help) {
    std::printf("  %-30s %s\n", usage.c_str(), help);
  };
  std::puts(
      "Usage: roqet-ext [OPTIONS] <query file, URI or -> [data file...] [base URI]\n"
      "       roqet-ext [OPTIONS] -e <query string> [data file...] [base URI]\n"
      "       roqet-ext [OPTIONS] --dump [data file...]\n"
      "       roqet-ext [OPTIONS] --store STORE --load <data file...>\n\n"
      "Runs roqet with the rasqal-ext plugin. Its own options:");
  for (const Flag& flag : flags) print(std::string(flag.name).append(" ").append(flag.value), flag.help);
  print("--dump", "Write all the data, as N-Quads or as -r says");
  print("--list-functions", "List the functions that a query can call");
  print("--version", "Print the versions of the plugin and of Rasqal");
  std::puts("\nAll of roqet's options work too:\n");
}

}  // namespace rasqal_ext::cli
