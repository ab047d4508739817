#include "plugin/cli/options.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string_view>
#include <utility>

#include "plugin/cli/flags.h"

namespace rasqal_ext::cli {
namespace {

constexpr std::array<std::string_view, 6> flags_with_data{"-D", "-G", "-s", "--da", "--n", "--so"};

/// Whether the next argument belongs to this flag of roqet's, however much it looks like one of ours.
bool takes_next_argument(std::string_view argument) {
  if (argument.starts_with("--")) {
    constexpr std::array<std::string_view, 16> with_value{
        "dump-query", "data",          "exec",     "feature",       "format",
        "named",      "input",         "protocol", "results",       "results-input-format",
        "source",     "results-input", "warnings", "store-results", "output",
        "bind"};
    return std::ranges::any_of(with_value,
                               [&](std::string_view name) { return name.starts_with(argument.substr(2)); });
  }
  return argument.starts_with('-') && argument.find_first_of("dDefFGioprRstW") == argument.size() - 1;
}

/// `-o` or `--bind`, in any spelling that getopt takes.
bool concerns_result(std::string_view word) {
  if (word.starts_with("--")) return word.starts_with("--o") || word.starts_with("--b");
  return word.substr(std::min(word.find_first_not_of("-cEnq"), word.size())).starts_with('o');
}

bool names_data(std::string_view word) {
  return !word.starts_with('-') || word == "-" ||
         std::ranges::any_of(flags_with_data, [&](auto start) { return word.starts_with(start); });
}

bool has_store() {
  const char* store = std::getenv("RASQAL_EXT_STORE");
  return store != nullptr && *store != '\0';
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
  if (std::ranges::any_of(arguments, gives_query)) throw UsageError(std::string(flag) + " takes no query");
  arguments.insert(arguments.end(), {"-q", "-i", "sparql", "-e", query});
}

void ask_for_every_statement(std::vector<std::string>& arguments) {
  setenv("RASQAL_EXT_DEFAULT_GRAPH", "unnamed", 1);
  add_query(arguments, "--dump",
            "CONSTRUCT { ?s ?p ?o GRAPH ?g { ?a ?b ?c } } { { ?s ?p ?o } UNION { GRAPH ?g { ?a ?b ?c } } }");
}

/// The plugin does the task while roqet runs a query that prints nothing. Every word is a file to load.
std::vector<std::string> arguments_for_task(std::string_view flag, const std::vector<std::string>& given) {
  if (!has_store()) throw UsageError(std::string(flag) + " needs --store");
  std::vector<std::string> arguments;
  bool has_files = false;
  bool has_options_left = true;
  for (auto word = given.begin(); word != given.end(); ++word) {
    if (has_options_left && *word == "--") {
      has_options_left = false;
      continue;
    }
    const bool is_file = !has_options_left || !word->starts_with('-') || *word == "-";
    has_files |= is_file || names_data(*word);
    if (!is_file && concerns_result(*word))
      throw UsageError(std::string(flag) + " has no query or result, so it takes no " + *word);
    if (is_file) arguments.emplace_back("-D");
    arguments.push_back(*word);
    if (!is_file && takes_next_argument(*word) && word + 1 != given.end()) arguments.push_back(*++word);
  }
  if (const bool loads = std::getenv("ROQET_EXT_LOAD") != nullptr; loads != has_files)
    throw UsageError(loads ? "--load needs a file" : std::string(flag) + " takes no file");
  add_query(arguments, flag, "CONSTRUCT {} {}");
  arguments.insert(arguments.end(), {"-r", "ntriples"});
  return arguments;
}

class Reader {
 public:
  explicit Reader(const std::vector<std::string>& words) : next_(words.begin()), end_(words.end()) {
    while (next_ != end_ && *next_ != "--") take(*next_++);
    has_data_ |= end_ - next_ > 1;
  }

  Command finish() {
    std::vector<std::string>& arguments = command_.arguments;
    if (wants_help_) return {Action::Help, {"--help"}};
    if (has("--version")) return {Action::Version, {"--version"}};
    if (has("--shell") && has("--serve")) throw UsageError("--shell and --serve do not go together");
    if (has("--shell")) enter(Action::Shell, in_shell, "--shell");
    if (has("--serve")) enter(Action::Serve, in_server, "--serve");
    if (command_.action == Action::Query) refuse_all_but(in_command, "");
    if (has("--list-functions")) return {Action::ListFunctions, {}};
    if (has("--dump") && has("--bind")) throw UsageError("--dump has no variables for --bind");
    if (has("--dump")) ask_for_every_statement(arguments);
    arguments.insert(arguments.end(), next_, end_);
    for (const char* task : {"--load", "--check", "--backup"}) {
      if (has(task)) return {Action::Query, arguments_for_task(task, arguments)};
    }
    return command_;
  }

 private:
  using Action = Command::Action;

  void take(const std::string& word) {
    const std::size_t equals = word.find('=');
    const Flag* flag = find_flag(std::string_view(word).substr(0, equals));
    const bool has_value = equals != std::string::npos;
    if (flag == nullptr ||
        (flag->name == "--dump" && (has_value || (next_ != end_ && is_query_format(*next_)))))
      return pass_on(word);
    given_.push_back(flag);
    std::string value = has_value ? word.substr(equals + 1) : flag->value.empty() ? "1" : "";
    if (!has_value && value.empty() && next_ != end_) value = *next_++;
    if (value.empty()) throw UsageError(std::string(flag->name) + " needs a value");
    if (flag->name == "--load" && has_value) command_.arguments.push_back(std::exchange(value, "1"));
    if (flag->variable != nullptr) return set_variable(*flag, value);
    if (has_value && flag->value.empty()) throw UsageError(std::string(flag->name) + " takes no value");
    if (flag->value.empty() && flag->modes != in_server) return;
    command_.arguments.push_back(word);
    if (!has_value && !flag->value.empty()) command_.arguments.push_back(value);
  }

  void pass_on(const std::string& word) {
    wants_help_ |= word == "--help" || word == "-h";
    has_data_ |= names_data(word);
    command_.arguments.push_back(word);
    if (next_ != end_ && takes_next_argument(word)) command_.arguments.push_back(*next_++);
  }

  bool has(std::string_view name) const { return std::ranges::count(given_, name, &Flag::name) != 0; }

  void refuse_all_but(Mode mode, const std::string& its_flag) const {
    for (const Flag* flag : given_) {
      if ((flag->modes & mode) != 0) continue;
      throw UsageError(std::string(flag->name) +
                       (flag->modes == in_server ? " needs --serve" : " does not go with " + its_flag));
    }
  }

  void enter(Action action, Mode mode, const std::string& its_flag) {
    refuse_all_but(mode, its_flag);
    if (has_data_ && has_store())
      throw UsageError(its_flag + " takes files or --store, not both; --load adds files to a store");
    command_.action = action;
  }

  std::vector<std::string>::const_iterator next_, end_;
  Command command_;
  std::vector<const Flag*> given_;
  bool wants_help_ = false;
  bool has_data_ = false;
};

}  // namespace

Command take_own_flags(const std::vector<std::string>& arguments) { return Reader(arguments).finish(); }

}  // namespace rasqal_ext::cli
