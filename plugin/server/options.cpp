#include "plugin/server/options.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <climits>
#include <cstdint>
#include <fstream>
#include <system_error>

#include "plugin/program/arguments.h"

namespace rasqal_ext::server {
namespace {

using program::UsageError;

/// `units` are the letters for 1024, its square, and so on.
std::size_t amount(const std::string& text, std::string_view units, const std::string& expected) {
  std::uint32_t number = 0;
  const std::string unit = lower_case(std::from_chars(text.data(), text.data() + text.size(), number).ptr);
  const std::size_t power = unit.empty() ? 0 : units.find(unit.front()) + 1;
  if (number == 0 || (!unit.empty() && (power == 0 || (unit.size() > 1 && unit.substr(1) != "b"))))
    throw UsageError(expected + ", not '" + text + "'");
  return std::size_t{number} << (10 * power);
}

/// On the command line, other users could read it.
std::string read_token(const std::string& path) {
  std::ifstream file(path);
  if (!file)
    throw std::system_error(errno, std::generic_category(), "cannot read the token in '" + path + "'");
  std::string line;
  std::getline(file, line);
  std::string token(trimmed(line));
  if (token.empty() || percent_encoded(token, " ") != token)
    throw std::runtime_error("the first line of '" + path + "' must be the token: one word of ASCII");
  return token;
}

std::string origin_named(const std::string& text) {
  std::string origin = lower_case(text);
  if (origin.ends_with('/')) origin.pop_back();
  const std::size_t host = origin.find("://");
  if (origin != "*" &&
      (host == std::string::npos || origin.find_first_of("/*", host + 3) != std::string::npos))
    throw UsageError("--cors takes * or an origin such as https://example.org, not '" + text + "'");
  return origin;
}

std::string host_named(const std::string& text) {
  std::string host = lower_case(text);
  if (host.empty() || host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") != std::string::npos)
    throw UsageError("--allow-host takes a name such as data.example.org, not '" + text + "'");
  return host;
}

std::string name_of_this_machine() {
  std::array<char, HOST_NAME_MAX + 1> name{};
  gethostname(name.data(), name.size() - 1);
  return lower_case(name.data());
}

}  // namespace

Options::Options(std::span<char*> words) {
  using Value = const std::string&;
  program::read_arguments(
      words,
      {{"serve", 0, true, [&](Value value) { address.emplace(value); }},
       {"allow-updates", 0, false, [&](Value) { guard.allows_updates = true; }},
       {"token-file", 0, true, [&](Value path) { guard.token = read_token(path); }},
       {"cors", 0, true, [&](Value origin) { guard.origins.push_back(origin_named(origin)); }},
       {"allow-host", 0, true, [&](Value name) { guard.hosts.push_back(host_named(name)); }},
       {"max-body", 0, true,
        [&](Value size) { limits.body_bytes = amount(size, "kmg", "--max-body takes a size such as 16M"); }},
       {"max-connections", 0, true,
        [&](Value count) { limits.connections = amount(count, "", "--max-connections takes a number"); }}},
      data);
  if (!address) throw UsageError("--serve needs a port");
  if (guard.allows_updates && guard.token.empty() && !address->is_loopback())
    throw UsageError("--allow-updates needs --token-file, since other machines can reach " + address->host());
  if (!guard.allows_updates && !guard.token.empty())
    throw UsageError("--token-file needs --allow-updates; the token guards updates, and not queries");
  data.allows_updates = guard.allows_updates;
  guard.hosts.push_back(lower_case(address->host()));
  if (!address->is_loopback()) guard.hosts.push_back(name_of_this_machine());
}

}  // namespace rasqal_ext::server
