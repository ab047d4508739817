#pragma once

#include <rasqal-ext-database.h>

#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

/// What the prompt and the server share. `roqet-ext` starts them, once it has made variables of its flags.
namespace rasqal_ext::program {

struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Flag {
  const char* name;
  char letter = 0;
  bool takes_value = true;
  std::function<void(const std::string& value)> take;
};

/// Reads the program's own flags, and those with which roqet names data. Any other word is a file of data.
void read_arguments(std::span<char*> words, std::vector<Flag> flags, database::Options& options);

/// The exit status. What `body` throws is printed.
int reporting_errors(const std::function<void()>& body) noexcept;

}  // namespace rasqal_ext::program
