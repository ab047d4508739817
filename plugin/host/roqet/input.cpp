#include "plugin/host/roqet/input.h"

#include <getopt.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <filesystem>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "datatypes/iri.h"
#include "datatypes/results/formats.h"
#include "datatypes/userinfo.h"
#include "plugin/documents/documents.h"
#include "plugin/documents/rdf_syntax.h"
#include "plugin/documents/text_reader.h"
#include "plugin/host/roqet/choices.h"
#include "plugin/host/settings.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host::roqet {
namespace {

namespace files = std::filesystem;

void report(const char* source, const std::exception& error) {
  const auto* failure = dynamic_cast<const Failure*>(&error);
  std::fputs("roqet: Error - ", stderr);
  if (*source != '\0') std::fprintf(stderr, "URI %s - ", source);
  if (failure != nullptr && failure->place().line > 0)
    std::fprintf(stderr, "line %d, column %d: ", failure->place().line, failure->place().column);
  std::fprintf(stderr, "%s\n", error.what());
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

/// After roqet's own options it gives more, made of the other words: files of data, which roqet would take
/// for a base IRI, and the query on standard input, for which it would demand one.
class Options {
 public:
  int next(std::span<char*> words, const char* letters, const option* names, int* index) {
    if (as_typed_.empty()) as_typed_.assign(words.begin(), words.end());
    if (!has_ended_) {
      const int letter = getopt_long(static_cast<int>(words.size()), words.data(), letters, names, index);
      if (letter != -1) return note(letter, words), letter;
      has_ended_ = true;
      if (choices().language == "shacl" && wants_rows(choices().format))
        made_.emplace_back('i', shacl_table_.data());
      if (fails_on_violation() && !choices().validates()) throw Failure("--fail-on-violation needs -i shacl");
      if (!seen_.contains('t')) take_words(words.subspan(static_cast<std::size_t>(optind)));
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
    if (letter == 'i') choices().language = optarg;
    if (letter == 'r') choices().format = optarg;
    if (letter == 'c') choices().only_counts = true;
    if (letter == 'W') choices().shows_warnings = std::strtol(optarg, nullptr, 10) != 0;
    const bool is_named = letter == 'G' || letter == 's';
    if (is_named) named_graphs_.insert(words[static_cast<std::size_t>(optind) - 1]);
    if ((is_named || letter == 'D') && std::string_view(optarg) == "-") is_input_taken_ = true;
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
    if (query == nullptr || std::string_view(query) != "-") return;
    if (is_input_taken_)
      throw Failure("standard input cannot hold both the query and data", {}, "file:///dev/stdin");
    text_ = read_query(standard_input());
    made_.emplace_back('e', text_.data());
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
  std::string text_;
  std::string shacl_table_ = "shacl-table";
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
