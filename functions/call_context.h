#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/limits/budget.h"
#include "datatypes/value.h"
#include "functions/regex_source.h"

namespace rasqal_ext {

class Collation;
class Regex;

/// Gives another label at each call.
using BlankLabeller = std::function<std::string()>;

/// What functions share during one run of one query.
class CallContext {
 public:
  CallContext(Budget& budget, std::string base_iri, std::optional<std::uint64_t> random_seed = {},
              BlankLabeller labeller = {});
  ~CallContext();
  CallContext(const CallContext&) = delete;
  CallContext& operator=(const CallContext&) = delete;

  Budget& budget() const { return budget_; }
  const std::string& base_iri() const { return base_iri_; }

  /// An alphanumeric label that no store holds yet, whichever process filled it.
  std::string unique_label();
  /// With a `unique_label`, unless there is a labeller.
  Value new_blank() { return Value::blank(labeller_ ? labeller_() : unique_label()); }
  /// Starts a solution: from here on, BNODE("x") gives a different node than before.
  void begin_solution() { ++solution_; }
  /// BNODE(label): one node for each label in each solution.
  Value blank_for(std::string_view label);

  /// An xsd:dateTime that stays the same for the whole run.
  const Value& now() const { return now_; }
  /// For the context of another thread of the same run.
  void take_now_from(const CallContext& main) { now_ = main.now_.deep_copy(); }
  std::uint64_t random_bits();

  /// Compiled once. The reference holds until the next call of this function.
  Regex& regex(std::string_view pattern, std::string_view flags, RegexDialect dialect = RegexDialect::XPath);
  /// Opened once; null when there is none of that name. The pointer holds until the next call.
  const Collation* collation(std::string_view iri);

 private:
  struct Caches;
  Caches& caches();

  Budget& budget_;
  std::string base_iri_;
  std::optional<std::uint64_t> random_seed_;
  BlankLabeller labeller_;
  Value now_;
  std::uint64_t solution_ = 0;
  std::unique_ptr<Caches> caches_;
};

}  // namespace rasqal_ext
