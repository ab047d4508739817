#include "functions/call_context.h"

#include <array>
#include <chrono>
#include <map>
#include <random>
#include <unordered_map>

#include "datatypes/binary.h"
#include "datatypes/lexical.h"
#include "datatypes/moment.h"
#include "functions/collation.h"
#include "functions/regex.h"

namespace rasqal_ext {
namespace {

/// Patterns and collation names may come from the data, so a full cache starts afresh.
constexpr std::size_t cache_capacity = 256;

Value current_date_time() {
  const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
  const Decimal seconds(std::chrono::floor<std::chrono::milliseconds>(since_1970).count(), 3);
  return Value::of(Kind::DateTime, Moment{seconds, 0});
}

std::array<std::uint32_t, 4> system_entropy() {
  std::random_device device;
  return {device(), device(), device(), device()};
}

}  // namespace

struct CallContext::Caches {
  /// Each key views the pattern and flags of its own Regex.
  std::map<RegexSource, std::unique_ptr<Regex>> regexes;
  Regex* last_regex = nullptr;
  std::map<std::string, std::unique_ptr<Collation>, std::less<>> collations;

  std::optional<std::mt19937_64> generator;
  std::string blank_prefix;
  std::int64_t blanks_made = 0;
  std::unordered_map<std::string, Value> labelled_blanks;
  std::uint64_t solution_of_labels = 0;
};

CallContext::CallContext(Budget& budget, std::string base_iri, std::optional<std::uint64_t> random_seed,
                         BlankLabeller labeller)
    : budget_(budget),
      base_iri_(std::move(base_iri)),
      random_seed_(random_seed),
      labeller_(std::move(labeller)),
      now_(current_date_time()) {}

CallContext::~CallContext() = default;

CallContext::Caches& CallContext::caches() {
  if (!caches_) caches_ = std::make_unique<Caches>();
  return *caches_;
}

std::string CallContext::unique_label() {
  Caches& state = caches();
  if (state.blank_prefix.empty()) {
    // Never from the seed: two runs with one seed must not make the same node.
    const auto entropy = system_entropy();
    state.blank_prefix =
        "b" + to_hex({reinterpret_cast<const char*>(entropy.data()), sizeof(std::uint64_t)}) + "n";
  }
  std::string label = state.blank_prefix;
  append_number(label, ++state.blanks_made);
  return label;
}

Value CallContext::blank_for(std::string_view label) {
  Caches& state = caches();
  if (std::exchange(state.solution_of_labels, solution_) != solution_) state.labelled_blanks.clear();
  Value& blank = state.labelled_blanks[std::string(label)];
  if (!blank.is_bound()) blank = new_blank();
  return blank;
}

std::uint64_t CallContext::random_bits() {
  auto& generator = caches().generator;
  if (!generator && random_seed_) generator.emplace(*random_seed_);
  if (!generator) {
    const auto entropy = system_entropy();
    std::seed_seq seed(entropy.begin(), entropy.end());
    generator.emplace(seed);
  }
  return (*generator)();
}

Regex& CallContext::regex(std::string_view pattern, std::string_view flags, RegexDialect dialect) {
  Caches& state = caches();
  const RegexSource source{pattern, flags, dialect};
  Regex*& last = state.last_regex;
  if (last != nullptr && last->source() == source) return *last;
  last = nullptr;
  auto found = state.regexes.find(source);
  if (found == state.regexes.end()) {
    if (state.regexes.size() == cache_capacity) state.regexes.clear();
    auto compiled = std::make_unique<Regex>(pattern, flags, dialect);
    const RegexSource key = compiled->source();
    found = state.regexes.emplace(key, std::move(compiled)).first;
  }
  last = found->second.get();
  return *last;
}

const Collation* CallContext::collation(std::string_view iri) {
  auto& collations = caches().collations;
  auto found = collations.find(iri);
  if (found == collations.end()) {
    if (collations.size() == cache_capacity) collations.clear();
    found = collations.emplace(iri, open_collation(iri)).first;
  }
  return found->second.get();
}

}  // namespace rasqal_ext
