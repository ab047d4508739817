#pragma once

#include <string>
#include <vector>

namespace rasqal_ext::cli {

/// What is left of the command line once roqet-ext's own flags have become variables.
struct Command {
  enum class Action { Query, Help, Version, ListFunctions };

  Action action = Action::Query;
  std::vector<std::string> roqet_arguments;
};

/// Sets the RASQAL_EXT_* variables. Throws for a flag that lacks its value.
Command take_own_flags(const std::vector<std::string>& arguments);

void print_own_flags();

}  // namespace rasqal_ext::cli
