#pragma once

#include <rasqal-ext-database.h>

#include <optional>
#include <string>
#include <vector>

namespace rasqal_ext::shell {

struct Settings {
  std::string language = "ldscript";
  std::string format;  ///< empty for people
  bool explains = false;
  bool times = false;
};

/// What parsing a text has shown.
struct Probe {
  database::Form form = database::Form::Nothing;
  std::optional<database::Error> error;
};

/// The data, and what the user has chosen. Whatever goes wrong with a request throws `database::Error`.
class Session {
 public:
  explicit Session(database::Database& opened) : database_(opened) {}

  /// From here on Ctrl-C cancels what runs, and does not end the program.
  static void catch_interrupts();

  /// Whether Ctrl-C has come since the last request began.
  static bool was_interrupted();

  database::Database& database() const { return database_; }
  void set_language(const std::string& name);
  void set_format(const std::string& name);

  Probe probe(const std::string& text) const;
  void run(const std::string& text);
  void load(const std::string& name);
  /// Named with the user's prefixes, where they have no usual one.
  std::vector<database::FunctionEntry> functions() const;
  /// The IRIs of the data's predicates, or of as many as are found quickly.
  const std::vector<std::string>& predicates();

  Settings settings;

 private:
  void note_change();

  database::Database& database_;
  std::optional<std::vector<std::string>> predicates_;
  bool has_told_of_memory_ = false;
};

[[noreturn]] inline void refuse(const std::string& message) {
  throw database::Error(database::Error::Kind::Mistake, message);
}

}  // namespace rasqal_ext::shell
