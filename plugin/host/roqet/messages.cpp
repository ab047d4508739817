#include "plugin/host/roqet/messages.h"

#include <rasqal.h>
#include <unistd.h>

#include <cstdarg>
#include <cstdio>
#include <string_view>

#include "datatypes/rebound.h"
#include "plugin/documents/documents.h"
#include "plugin/documents/terminal/characters.h"
#include "plugin/host/roqet/choices.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host::roqet {
namespace {

struct Log {
  raptor_log_handler roqets_handler = nullptr;
  bool has_error = false;
  /// While roqet would only repeat what has been said.
  bool is_roqet_muted = false;
};

Log& log() {
  static Log only;
  return only;
}

bool is_watched() { return is_command() && isatty(STDERR_FILENO) != 0; }
bool is_muted(FILE* stream) { return log().is_roqet_muted && stream == stderr; }

void tell_person(const char* level, std::string source, const std::string& message) {
  const std::string folder = documents::file_iri("");
  if (source.starts_with(folder)) source.erase(0, folder.size());
  if (source.starts_with("file:///")) source = documents::path_of_file(source);
  const std::string text =
      documents::with_controls_escaped(source.empty() ? message : source + ": " + message);
  std::fprintf(stderr, "roqet-ext: %s%s\n", level, text.c_str());
}

/// Says false if it could not.
bool tell_person(const raptor_log_message& message, bool is_error) noexcept {
  try {
    const raptor_uri* source = message.locator != nullptr ? message.locator->uri : nullptr;
    const int line = message.locator != nullptr ? message.locator->line : -1;
    tell_person(is_error ? "" : "warning: ",
                source != nullptr ? std::string(redland::text_of(message.locator->uri)) : "",
                (line > 0 ? "line " + std::to_string(line) + ": " : "") + message.text);
    return true;
  } catch (const std::exception&) {
    return false;
  }
}

void handle(void* data, raptor_log_message* message) noexcept {
  const bool is_error = message->level >= RAPTOR_LOG_LEVEL_ERROR;
  log().has_error |= is_error;
  const bool is_shown = is_error ? choices().shows_errors : choices().shows_warnings;
  if (!is_shown || !is_watched() || !tell_person(*message, is_error))
    return log().roqets_handler(data, message);
  // roqet must count it, for the exit status.
  raptor_log_message without_place = *message;
  without_place.locator = nullptr;
  log().is_roqet_muted |= is_error;
  const Rebound muted(log().is_roqet_muted, true);
  log().roqets_handler(data, &without_place);
}

void set_log_handler(rasqal_world* world, void* data, raptor_log_handler handler) {
  log().roqets_handler = handler;
  rasqal_world_set_log_handler(world, data, handle);
}

/// roqet's advice starts as "Try `%s --help'" does, with its own name for the `%s`.
int print_formatted(FILE* stream, std::string_view format, std::va_list values) noexcept {
  if (is_muted(stream)) return 0;
  const std::size_t advice = stream == stderr ? format.find("Try ") : std::string_view::npos;
  // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): it is a whole C string
  if (advice == std::string_view::npos) return std::vfprintf(stream, format.data(), values);
  try {
    std::string own(format);
    own.insert(own.find("%s", advice) + 2, "-ext");
    return std::vfprintf(stream, own.c_str(), values);
  } catch (const std::exception&) {
    return -1;
  }
}

// NOLINTNEXTLINE(modernize-avoid-variadic-functions): it stands for fprintf
int print(FILE* stream, const char* format, ...) noexcept {
  std::va_list values;
  va_start(values, format);
  const int count = print_formatted(stream, format, values);
  va_end(values);
  return count;
}

// NOLINTNEXTLINE(modernize-avoid-variadic-functions): and this for its fortified form
int print_fortified(FILE* stream, int /*level*/, const char* format, ...) noexcept {
  std::va_list values;
  va_start(values, format);
  const int count = print_formatted(stream, format, values);
  va_end(values);
  return count;
}

std::size_t print_bytes(const void* bytes, std::size_t size, std::size_t count, FILE* stream) noexcept {
  return is_muted(stream) ? count : std::fwrite(bytes, size, count, stream);
}

}  // namespace

std::vector<Redirection> message_calls() {
  if (!is_command()) return {};
  return {
      redirection("rasqal_world_set_log_handler", set_log_handler, ""),
      redirection("fprintf", print, ""),
      redirection("__fprintf_chk", print_fortified, ""),
      redirection("fwrite", print_bytes, ""),
  };
}

void report_error(const std::string& source, const std::string& message) {
  if (is_watched()) return tell_person("", source, message);
  std::fprintf(stderr, "roqet: Error - %s%s\n", source.empty() ? "" : ("URI " + source + " - ").c_str(),
               message.c_str());
}

void report_warning(const std::string& message) {
  if (!choices().shows_warnings) return;
  if (is_watched()) return tell_person("warning: ", "", message);
  std::fprintf(stderr, "roqet: Warning - %s\n", message.c_str());
}

bool has_logged_error() { return log().has_error; }

}  // namespace rasqal_ext::host::roqet
