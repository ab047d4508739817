#pragma once

#include <cstdint>

namespace rasqal_ext::engine {

/// How far the planner departs from the plain way of running a query. The solutions are the same.
enum class Tuning : std::uint8_t {
  Off,
  Usual,
  Eager,  ///< also where the data is too small for it to pay, so that tests reach every operator
};

/// How the queries of one world are planned.
struct PlanOptions {
  /// Prints each algebra tree and each plan on standard error.
  bool explains = false;
  /// With `explains`, a plan is printed after its runs, with the rows that each step gave.
  bool counts_rows = false;
  Tuning tuning = Tuning::Usual;
};

}  // namespace rasqal_ext::engine
