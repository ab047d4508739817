#include "plugin/program/arguments.h"

#include <getopt.h>

#include <algorithm>
#include <cstdio>

namespace rasqal_ext::program {
namespace {

/// What getopt gives for a word that is no flag, and for the first flag without a letter.
constexpr int plain_word = 1;
constexpr int first_code = 256;

void take_flags(std::span<char*> words, const std::vector<Flag>& flags,
                const std::function<void(const std::string&)>& take_word) {
  std::string letters = "-:";
  std::vector<option> names;
  for (const Flag& flag : flags) {
    const int code = flag.letter != 0 ? flag.letter : first_code + static_cast<int>(names.size());
    names.push_back({flag.name, flag.takes_value ? required_argument : no_argument, nullptr, code});
    if (flag.letter != 0) (letters += flag.letter) += flag.takes_value ? ":" : "";
  }
  names.emplace_back();
  for (;;) {
    const auto at = static_cast<std::size_t>(optind);
    const int code =
        getopt_long(static_cast<int>(words.size()), words.data(), letters.c_str(), names.data(), {});
    if (code == -1) break;
    if (code == ':') throw UsageError(std::string(words[at]) + " needs a value");
    if (code == '?') throw UsageError(std::string(words[at]) + " is no flag of this mode");
    const auto index = std::ranges::find(names, code, &option::val) - names.begin();
    (code == plain_word ? take_word : flags[static_cast<std::size_t>(index)].take)(optarg != nullptr ? optarg
                                                                                                     : "");
  }
  std::ranges::for_each(words.subspan(static_cast<std::size_t>(optind)), take_word);
}

}  // namespace

void read_arguments(std::span<char*> words, std::vector<Flag> flags, database::Options& options) {
  database::Source next;
  const auto add = [&](const std::string& name) {
    next.name = name;
    options.sources.push_back(next);
  };
  // The files of `-G *.ttl` are all named graphs.
  const auto add_as = [&](bool is_named_graph) {
    return [&, is_named_graph](const std::string& name) {
      next.is_named_graph = is_named_graph;
      add(name);
    };
  };
  const auto take_feature = [&](const std::string& feature) {
    if (feature != "noNet" && feature != "noNet=1") throw UsageError("-f takes only noNet in this mode");
    options.has_network = false;
  };
  flags.insert(flags.end(), {{"data", 'D', true, add_as(false)},
                             {"named", 'G', true, add_as(true)},
                             {"source", 's', true, add_as(true)},
                             {"format", 'F', true, [&](const std::string& syntax) { next.syntax = syntax; }},
                             {"feature", 'f', true, take_feature}});
  take_flags(words, flags, add);
}

int reporting_errors(const std::function<void()>& body) noexcept {
  try {
    body();
    return 0;
  } catch (const UsageError& error) {
    std::fprintf(stderr, "roqet-ext: %s\nTry 'roqet-ext --help' for more information.\n", error.what());
  } catch (const std::exception& error) {
    std::fprintf(stderr, "roqet-ext: %s\n", error.what());
  }
  return 1;
}

}  // namespace rasqal_ext::program
