#include "plugin/host/settings.h"

#include <absl/strings/str_split.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <initializer_list>
#include <utility>

#include "datatypes/failure.h"
#include "datatypes/iri.h"

namespace rasqal_ext::host {
namespace {

using Units = std::initializer_list<std::pair<std::string_view, double>>;

constexpr double kibi = 1024;
const Units times{{"", 1000}, {"ms", 1}, {"s", 1000}, {"m", 60'000}, {"min", 60'000}, {"h", 3'600'000}};
const Units sizes{{"", 1}, {"k", kibi}, {"m", kibi * kibi}, {"g", kibi * kibi * kibi}};
/// Nobody means a memory limit in bytes, or in more than a million mebibytes.
constexpr double most_mebibytes_without_a_unit = kibi * kibi;

std::string variable(const char* name) {
  const char* value = secure_getenv(name);
  return value != nullptr ? value : "";
}

bool is_on(const char* name) {
  const std::string value = variable(name);
  return !value.empty() && value != "0" && value != "no" && value != "false";
}

std::vector<std::string> split(const std::string& text, char separator) {
  return absl::StrSplit(text, separator, absl::SkipEmpty());
}

/// Colons separate the files, except in a `file:` IRI.
std::vector<std::string> library_list(const std::string& text) {
  std::vector<std::string> names;
  for (std::string& part : split(text, ':')) {
    if (!names.empty() && names.back() == "file" && part.starts_with("//")) {
      names.back().append(":").append(part);
    } else {
      names.push_back(std::move(part));
    }
  }
  return names;
}

std::uint64_t amount(const std::string& text, Units units, std::string_view expected) {
  double number = -1;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  std::string unit = end;
  std::ranges::transform(unit, unit.begin(), [](char letter) { return static_cast<char>(letter | ' '); });
  if (unit.size() > 1 && unit.back() == 'b') unit.resize(1);
  const auto* found = std::ranges::find(units, unit, &Units::value_type::first);
  if (found == units.end() || !(number >= 0 && number * found->second < 1e19)) {
    throw Failure("'" + text + "' is not " + std::string(expected));
  }
  return static_cast<std::uint64_t>(std::ceil(number * found->second));
}

void read_limits(Settings& settings) {
  if (is_on("ROQET_EXT_ALL_CORES") && host_is_roqet()) settings.limits.threads = 0;
  for (const std::string& assignment : split(variable("RASQAL_EXT_LIMITS"), ',')) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos) throw Failure("a limit is given as NAME=N, not as '" + assignment + "'");
    settings.set_limit(assignment.substr(0, equals),
                       amount(assignment.substr(equals + 1), sizes, "a number"));
  }
  if (const std::string timeout = variable("RASQAL_EXT_TIMEOUT"); !timeout.empty()) {
    settings.limits.timeout_ms = amount(timeout, times, "a timeout such as 30, 1.5s or 200ms");
  }
  if (const std::string threads = variable("RASQAL_EXT_THREADS"); !threads.empty())
    settings.limits.threads = amount(threads, {{"", 1}}, "a number of threads");
  if (const std::string memory = variable("RASQAL_EXT_MAX_MEMORY"); !memory.empty()) {
    const std::uint64_t bytes = amount(memory, sizes, "an amount of memory such as 512M or 2G");
    const bool is_mebibytes =
        memory.back() <= '9' && static_cast<double>(bytes) < most_mebibytes_without_a_unit;
    settings.limits.memory_bytes = is_mebibytes ? bytes << 20 : bytes;
  }
}

DefaultGraph read_default_graph() {
  const std::string name = variable("RASQAL_EXT_DEFAULT_GRAPH");
  if (name.empty()) return DefaultGraph::Usual;
  if (name != "unnamed" && name != "union")
    throw Failure("the default graph is 'union' or 'unnamed', not '" + name + "'");
  return name == "union" ? DefaultGraph::Union : DefaultGraph::Unnamed;
}

void read_tuning(Settings& settings) {
  const std::string name = variable("RASQAL_EXT_TUNING");
  if (name.empty() || name == "on") return;
  if (name != "off" && name != "eager") throw Failure("tuning is 'on', 'off' or 'eager', not '" + name + "'");
  settings.tuning = name == "off" ? engine::Tuning::Off : engine::Tuning::Eager;
  if (name == "off") settings.limits.threads = 1;
}

/// Both an IRI and a path may have an equals sign, so it is the first one before a file that exists.
void read_contexts(Settings& settings) {
  for (const std::string& pair : split(variable("RASQAL_EXT_CONTEXTS"), '\n')) {
    std::size_t equals = pair.find('=');
    if (equals == std::string::npos || !is_absolute_iri(pair))
      throw Failure("a context is given as IRI=FILE, not as '" + pair + "'");
    while (equals != pair.rfind('=') && access(pair.c_str() + equals + 1, F_OK) != 0)
      equals = pair.find('=', equals + 1);
    settings.contexts.emplace_back(pair.substr(0, equals), pair.substr(equals + 1));
  }
}

}  // namespace

void Settings::set_limit(std::string_view name, std::uint64_t amount) {
  std::string names;
  for (const LimitName& entry : limit_names()) {
    if (entry.name == name) {
      limits.*entry.limit = amount;
      return;
    }
    names.append(names.empty() ? "" : ", ").append(entry.name);
  }
  throw Failure("there is no limit '" + std::string(name) + "'; the limits are " + names);
}

const char* Settings::beyond_stock() const {
  if (sandbox) return "the sandbox";
  if (limits.timeout_ms != 0) return "a timeout";
  if (limits.memory_bytes != 0) return "a memory limit";
  return default_graph == DefaultGraph::Unnamed ? "RASQAL_EXT_DEFAULT_GRAPH" : nullptr;
}

Rights Settings::rights(bool no_network) const {
  Rights rights;
  if (sandbox) {
    rights.deny(Right::Update, "the sandbox allows no updates");
    rights.deny(Right::Files, "the sandbox allows no local files");
    rights.deny(Right::Network, "the sandbox allows no network access");
    rights.deny(Right::Publish, "the sandbox allows no @public definitions");
  }
  if (no_network) rights.deny(Right::Network, "the feature noNet allows no network access");
  return rights;
}

TermId Settings::default_context(bool of_files) const {
  const bool is_union =
      default_graph == DefaultGraph::Usual ? !of_files : default_graph == DefaultGraph::Union;
  return is_union ? every_context : no_context;
}

Settings Settings::from_environment(const Limits& limits) {
  Settings settings{.limits = limits,
                    .sandbox = is_on("RASQAL_EXT_SANDBOX"),
                    .strict = is_on("RASQAL_EXT_STRICT"),
                    .explain = is_on("RASQAL_EXT_EXPLAIN"),
                    .time = is_on("RASQAL_EXT_TIME"),
                    .trace_errors = is_on("RASQAL_EXT_TRACE_ERRORS"),
                    .lenient = is_on("RASQAL_EXT_LENIENT"),
                    .libraries = library_list(variable("RASQAL_EXT_LIBRARY")),
                    .store = variable("RASQAL_EXT_STORE")};
  if (host_is_roqet())
    settings.tasks = {is_on("ROQET_EXT_LOAD"), is_on("ROQET_EXT_CHECK"), variable("ROQET_EXT_BACKUP")};
  try {
    read_limits(settings);
    read_tuning(settings);
    settings.default_graph = read_default_graph();
    read_contexts(settings);
  } catch (const Failure& failure) {
    settings.mistake = failure.what();
  }
  return settings;
}

bool is_disabled() { return is_on("RASQAL_EXT_DISABLE"); }

bool fails_on_violation() { return is_on("RASQAL_EXT_FAIL_ON_VIOLATION"); }

bool host_is_roqet() { return std::string_view(program_invocation_short_name) == "roqet"; }

}  // namespace rasqal_ext::host
