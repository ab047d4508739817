#include "plugin/storage/sparql/options.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <map>
#include <optional>

#include "datatypes/failure.h"
#include "datatypes/sparql_term.h"
#include "datatypes/userinfo.h"
#include "plugin/documents/http/address.h"
#include "plugin/storage/files/files.h"

namespace rasqal_ext::storage::sparql {
namespace {

namespace http = documents::http;

using Settings = std::multimap<std::string, std::string, std::less<>>;

/// Programs such as rdfproc give these to every store.
constexpr std::array<std::string_view, 4> ignored_options{"new", "contexts", "hash-type", "dir"};

[[noreturn]] void refuse(const std::string& reason) {
  throw Failure("cannot open the sparql store: " + reason);
}

/// Redland's own reader passes over mistakes, and needs a world, which is slow to open.
Settings split(std::string_view text) {
  const auto skip = [&](const char* characters) {
    text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
  };
  const auto expect = [&](char wanted) {
    skip(" ");
    if (!text.starts_with(wanted)) refuse("its options are written as name='value',name='value'");
    text.remove_prefix(1);
  };
  Settings settings;
  for (skip(", "); !text.empty(); skip(", ")) {
    const std::string name(text.substr(0, text.find_first_of("=', ")));
    text.remove_prefix(name.size());
    expect('=');
    expect('\'');
    std::string& value = settings.emplace(name, "")->second;
    for (; !text.empty() && text[0] != '\''; text.remove_prefix(1)) {
      if (text[0] == '\\' && text.size() > 1) text.remove_prefix(1);
      value += text[0];
    }
    expect('\'');
  }
  return settings;
}

std::optional<std::string> take(Settings& settings, std::string_view name) {
  const auto found = settings.find(name);
  if (found == settings.end()) return std::nullopt;
  return std::move(settings.extract(found).mapped());
}

std::string token_in(const std::string& path) {
  std::ifstream file(path);
  if (!file) files::fail_to("read", path);
  std::string token;
  std::getline(file, token);
  absl::StripAsciiWhitespace(&token);
  if (token.empty()) refuse("the first line of '" + path + "' holds no token");
  return token;
}

void read_credentials(Settings& settings, Options& options) {
  const std::optional<std::string> token = take(settings, "token");
  const std::optional<std::string> token_file = take(settings, "token-file");
  const std::optional<std::string> user = take(settings, "user");
  const std::optional<std::string> password = take(settings, "password");
  if ((token && token_file) || (user && (token || token_file)))
    refuse("give only one of the options token, token-file and user");
  if (password && !user) refuse("the option password needs the option user");
  options.token = token_file ? token_in(*token_file) : token.value_or("");
  if (!user) return;
  const auto encoded = [](const std::string& text) { return http::form_field("", text).substr(1); };
  for (std::string* address : {&options.query_address, &options.update_address}) {
    *address = without_userinfo(*address);
    address->insert(address->find("//") + 2, encoded(*user) + ":" + encoded(password.value_or("")) + "@");
  }
}

std::string checked_address(const std::string& address, const std::string& role) {
  if (!http::is_http(address) || address.find("://") == std::string::npos)
    refuse(role + " must be an http or https URL");
  return address;
}

}  // namespace

Options Options::parse(const std::string& address, std::string_view text) {
  Settings settings = split(text);
  Options options{.query_address = checked_address(address, "its name")};
  options.update_address = checked_address(take(settings, "update").value_or(address), "the option update");
  if (const std::optional<std::string> graph = take(settings, "graph")) {
    options.graph = Value::iri(*graph);
    if (!to_sparql(options.graph)) refuse("the option graph must be an absolute IRI, not '" + *graph + "'");
  }
  const std::string sent = take(settings, "send").value_or("all");
  if (sent != "all" && sent != "joins")
    refuse("the option send must be 'all' or 'joins', not '" + sent + "'");
  options.takes_only_joins = sent == "joins";
  // rdfproc adds its own to the user's.
  while (const std::optional<std::string> write = take(settings, "write")) {
    if (*write == "no" || *write == "false") {
      options.may_write = false;
    } else if (*write != "yes" && *write != "true") {
      refuse("the option write must be 'yes' or 'no', not '" + *write + "'");
    }
  }
  read_credentials(settings, options);
  for (const auto& [name, value] : settings) {
    if (std::ranges::count(ignored_options, name) == 0)
      refuse("the option " + name +
             " is unknown, or given twice; there are graph, update, send, write, token, token-file, user and "
             "password");
  }
  return options;
}

}  // namespace rasqal_ext::storage::sparql
