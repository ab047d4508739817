#include "plugin/host/roqet/input.h"

#include <getopt.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <filesystem>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "datatypes/iri.h"
#include "datatypes/lexical.h"
#include "datatypes/results/formats.h"
#include "datatypes/userinfo.h"
#include "plugin/documents/compression.h"
#include "plugin/documents/documents.h"
#include "plugin/documents/format_names.h"
#include "plugin/documents/rdf_syntax.h"
#include "plugin/documents/text_reader.h"
#include "plugin/host/roqet/choices.h"
#include "plugin/host/roqet/destination.h"
#include "plugin/host/roqet/messages.h"
#include "plugin/host/settings.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host::roqet {
namespace {

namespace files = std::filesystem;

void report(const char* source, const std::exception& error) {
  const auto* failure = dynamic_cast<const Failure*>(&error);
  const Place place = failure != nullptr ? failure->place() : Place();
  const std::string where = place.line > 0 ? "line " + std::to_string(place.line) + ", column " +
                                                 std::to_string(place.column) + ": "
                                           : "";
  report_error(source, where + error.what());
}

documents::Document standard_input() {
  return {"file:///dev/stdin", [](std::span<char> buffer) {
            const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stdin);
            if (std::ferror(stdin) != 0) throw Failure("standard input cannot be read");
            return count;
          }};
}

std::string read_query(documents::Document document) {
  std::string text = documents::read_text(std::move(document));
  if (text.find('\0') != std::string::npos) throw Failure("the query has a zero byte");
  return text;
}

/// roqet would look a missing query file up as a host, and cut UTF-16 at its first zero byte.
int fetch_query(raptor_www* /*client*/, raptor_uri* uri, void** text, std::size_t* size,
                raptor_data_malloc_handler) noexcept {
  try {
    const std::string decoded = read_query(documents::open_document(redland::text_of(uri)));
    *text = redland::new_text(decoded).release();
    if (size != nullptr) *size = decoded.size();
    return 0;
  } catch (const std::exception& error) {
    report(without_userinfo(redland::text_of(uri)).c_str(), error);
    return 1;
  }
}

int is_data_syntax(raptor_world* world, const char* syntax) {
  return std::string_view(syntax) == "jsonld" || raptor_world_is_parser_name(world, syntax) != 0;
}

bool exists(const char* path) { return access(path, F_OK) == 0; }

bool is_named_as_data(const char* word) {
  return documents::is_named_as_data(word) && (exists(word) || !is_absolute_iri(word));
}

/// A pipe cannot be looked into, but is no base IRI either.
bool starts_as_data(const char* path) {
  std::error_code unknown;
  if (!files::is_regular_file(path, unknown)) return files::is_fifo(path, unknown);
  documents::Text text = documents::decoded(documents::open_document(documents::file_iri(path)).bytes);
  for (std::string_view rest = text.bytes.peek(); !rest.empty();) {
    if (std::string_view("# \t\r\n").find(rest.front()) == std::string_view::npos)
      return std::string_view("<_@{[").find(rest.front()) != std::string_view::npos;
    rest.remove_prefix(rest.front() == '#' ? std::min(rest.find('\n'), rest.size()) : 1);
  }
  return false;
}

/// `json` is also a syntax for graphs.
bool wants_rows(std::string_view format) {
  return format == "mkr" || (format != "json" && find_text_format(format) != nullptr);
}

/// Null for SPARQL. A name that a server has chosen must not let its text update.
const char* language_of_file(const char* name) {
  constexpr std::array<std::array<const char*, 2>, 5> languages{{{".ru", "sparql11-update"},
                                                                 {".versa", "versa"},
                                                                 {".sel", "selector"},
                                                                 {".tq", "tequila"},
                                                                 {".sttl", "sttl"}}};
  if (!exists(name) && !documents::is_file_iri(name)) return nullptr;
  const std::string extension = files::path(documents::without_compression_suffix(name)).extension();
  for (const auto& [ending, language] : languages) {
    if (equal_ignoring_ascii_case(extension, ending)) return language;
  }
  return nullptr;
}

/// What getopt gives for `--bind`.
constexpr int bind_flag = 0x200;

/// As getopt_long, but it takes the flags that roqet-ext adds, and gives only the others.
int next_of_roqet(std::span<char*> words, std::string letters, const option* own_names, int* index) {
  std::vector<option> names;
  for (; own_names->name != nullptr; ++own_names) names.push_back(*own_names);
  if (is_command()) {
    letters += "o:";
    names.insert(names.end(), {{"output", required_argument, nullptr, 'o'},
                               {"bind", required_argument, nullptr, bind_flag}});
  }
  names.emplace_back();
  for (;;) {
    const int letter =
        getopt_long(static_cast<int>(words.size()), words.data(), letters.c_str(), names.data(), index);
    if (letter == bind_flag) {
      choices().bindings.emplace_back(optarg);
    } else if (letter == 'o') {
      if (*optarg == '\0' || !choices().output_path.empty()) throw Failure("-o takes one file");
      choices().output_path = std::string_view(optarg) == "-" ? "/dev/stdout" : optarg;
    } else {
      return letter;
    }
  }
}

/// After roqet's own options it gives more, made of the other words: files of data, which roqet would take
/// for a base IRI, and the query on standard input, for which it would demand one.
class Options {
 public:
  int next(std::span<char*> words, const char* letters, const option* names, int* index) {
    if (as_typed_.empty()) as_typed_.assign(words.begin(), words.end());
    if (!has_ended_) {
      const int letter = next_of_roqet(words, letters, names, index);
      if (letter != -1) return note(letter, words), letter;
      has_ended_ = true;
      if (fails_on_violation() && !choices().validates()) throw Failure("--fail-on-violation needs -i shacl");
      if (!seen_.contains('t')) take_words(words.subspan(static_cast<std::size_t>(optind)));
      if (is_command()) add_options_of_command(words.size() - static_cast<std::size_t>(optind));
      if (choices().language == "shacl" && (choices().is_for_people() || wants_rows(format_of_destination())))
        made_.emplace_back('i', kept("shacl-table"));
    }
    if (made_.empty()) return -1;
    const auto [letter, value] = made_.front();
    made_.pop_front();
    optarg = value;
    return letter;
  }

 private:
  void note(int letter, std::span<char*> words) {
    seen_.insert(letter);
    if (is_command() && (letter == 'r' || letter == 'R' || letter == 'F')) {
      const std::string name =
          equal_ignoring_ascii_case(optarg, "simple") ? "simple" : documents::format_named(optarg);
      if (!name.empty()) optarg = kept(name);
    }
    if (letter == 'E') choices().shows_errors = false;
    if (letter == 'i') choices().language = optarg;
    if (letter == 'r') choices().format = optarg;
    if (letter == 'c') choices().only_counts = true;
    if (letter == 'W') choices().shows_warnings = std::strtol(optarg, nullptr, 10) != 0;
    const bool is_named = letter == 'G' || letter == 's';
    if (is_named) named_graphs_.insert(words[static_cast<std::size_t>(optind) - 1]);
    if ((is_named || letter == 'D') && std::string_view(optarg) == "-") is_input_taken_ = true;
  }

  char* kept(std::string value) { return values_.emplace_back(std::move(value)).data(); }

  void add_options_of_command(std::size_t words_left) {
    const bool has_query = seen_.contains('e') || seen_.contains('t');
    if (!has_query && words_left == 0) throw Failure("there is no query; name its file, or give it with -e");
    if (words_left > (has_query ? 1 : 2))
      throw Failure(
          "there are too many words: only one that is no file of data can follow the query, as its base IRI");
    if (!choices().bindings.empty() && (seen_.contains('p') || (seen_.contains('t') && !seen_.contains('e'))))
      throw Failure("--bind does not go with -p or -t");
    open_destination();
    if (const std::string format = format_of_destination(); !seen_.contains('r') && !format.empty())
      made_.emplace_back('r', kept(format));
    // What -c and -d are asked for is among the chatter.
    if ((choices().is_watched || !choices().output_path.empty()) && !seen_.contains('c') &&
        !seen_.contains('d'))
      made_.emplace_back('q', nullptr);
  }

  /// Moves those that it takes to the front, and before `optind`.
  void take_words(std::span<char*> words) {
    const char* query = seen_.contains('e') ? nullptr : query_among(words);
    const auto is_data = [&](const char* word) {
      if (word == query || seen_.contains('p')) return false;
      if (query != nullptr && std::string_view(word) == query) return choices().validates();
      return is_named_as_data(word) || starts_as_data(word);
    };
    // NOLINTNEXTLINE(bugprone-nondeterministic-pointer-iteration-order): no addresses are compared
    const auto rest = std::stable_partition(words.begin(), words.end(), is_data);
    // The files of `-G *.ttl` are all named graphs.
    for (bool follows_named = false; char* word : as_typed_) {
      const bool is_taken = std::find(words.begin(), rest, word) != rest;
      if (is_taken) made_.emplace_back(follows_named ? 'G' : 'D', word);
      follows_named = named_graphs_.contains(word) || (follows_named && is_taken);
    }
    optind += static_cast<int>(rest - words.begin());
    if (query == nullptr) return;
    if (const char* language = is_command() && !seen_.contains('i') ? language_of_file(query) : nullptr)
      made_.emplace_back('i', kept(choices().language = language));
    if (std::string_view(query) != "-") return;
    if (is_input_taken_)
      throw Failure("standard input cannot hold both the query and data", {}, "file:///dev/stdin");
    made_.emplace_back('e', kept(read_query(standard_input())));
    seen_.insert('e');
    ++optind;
  }

  static const char* query_among(std::span<char*> words) {
    // Shapes are named as data is, so only their place tells.
    const auto other =
        choices().validates() ? words.end() : std::ranges::find_if_not(words, is_named_as_data);
    if (other != words.end() && (exists(*other) || !is_absolute_iri(*other))) return *other;
    return words.empty() ? nullptr : words.front();
  }

  std::vector<char*> as_typed_;
  std::set<int> seen_;
  std::set<const char*> named_graphs_;
  bool is_input_taken_ = false;
  bool has_ended_ = false;
  std::deque<std::pair<int, char*>> made_;
  std::deque<std::string> values_;
};

int next_option(int count, char** words, const char* letters, const option* names, int* index) noexcept {
  try {
    static auto* const options = new Options;
    return options->next({words, static_cast<std::size_t>(count)}, letters, names, index);
  } catch (const std::exception& error) {
    const auto* failure = dynamic_cast<const Failure*>(&error);
    report(failure != nullptr ? failure->source().c_str() : "", error);
    return '?';
  }
}

}  // namespace

std::vector<Redirection> input_calls() {
  return {
      redirection("getopt_long", next_option, ""),
      redirection("raptor_www_fetch_to_string", fetch_query, ""),
      redirection("raptor_world_is_parser_name", is_data_syntax, ""),
  };
}

}  // namespace rasqal_ext::host::roqet
