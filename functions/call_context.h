#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "datatypes/budget.h"
#include "datatypes/value.h"

namespace rasqal_ext {

/// What functions share during one run of one query.
class CallContext {
 public:
  CallContext(Budget& budget, std::string base_iri, std::optional<std::uint64_t> random_seed = {});
  ~CallContext();
  CallContext(const CallContext&) = delete;
  CallContext& operator=(const CallContext&) = delete;

  Budget& budget() const { return budget_; }
  const std::string& base_iri() const { return base_iri_; }

  /// A blank node that no store holds yet, whichever process filled it. Its label is alphanumeric.
  Value new_blank();
  /// Starts a solution: from here on, BNODE("x") gives a different node than before.
  void begin_solution() { ++solution_; }

 private:
  struct Caches;

  Budget& budget_;
  std::string base_iri_;
  std::uint64_t solution_ = 0;
  std::unique_ptr<Caches> caches_;
};

}  // namespace rasqal_ext
