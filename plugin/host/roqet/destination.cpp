#include "plugin/host/roqet/destination.h"

#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <optional>

#include "plugin/documents/compression.h"
#include "plugin/documents/format_names.h"
#include "plugin/documents/rdf_writer.h"
#include "plugin/documents/terminal/terminal.h"
#include "plugin/host/failed_output.h"
#include "plugin/host/roqet/choices.h"
#include "plugin/host/roqet/output_file.h"

namespace rasqal_ext::host::roqet {
namespace {

/// It is destroyed at the exit, and so removes what was not committed.
std::optional<OutputFile>& file() {
  static std::optional<OutputFile> only;
  return only;
}

std::string extension() { return std::filesystem::path(choices().output_path).extension(); }

bool can_hold(rasqal_world* world, const std::string& format, Shape shape) {
  // roqet's own format has a boolean on standard error.
  if (format == "simple") return shape != Shape::Boolean;
  if (shape == Shape::Graph) return documents::can_write(rasqal_world_get_raptor(world), format.c_str());
  return (shape != Shape::Boolean || format != "mkr") &&
         rasqal_query_results_formats_check2(world, format.c_str(), nullptr, nullptr, 0) != 0;
}

ssize_t write_escaped(void* terminal, const char* bytes, std::size_t size) noexcept {
  try {
    static const auto* const sink = new TextSink(
        documents::escaping_controls([stream = static_cast<FILE*>(terminal)](std::string_view text) {
          if (std::fwrite(text.data(), 1, text.size(), stream) != text.size() || std::fflush(stream) != 0)
            fail_to_write();
        }));
    (*sink)({bytes, size});
    return static_cast<ssize_t>(size);
  } catch (const std::exception&) {
    return 0;
  }
}

}  // namespace

void open_destination() {
  const std::string& path = choices().output_path;
  if (!path.empty()) {
    if (choices().only_counts) throw Failure("-c prints no result, so it does not go with -o");
    if (documents::without_compression_suffix(path) != path)
      throw Failure("-o does not compress; pipe the result into the program that makes " + extension());
    file().emplace(path);
  }
  choices().is_watched = isatty(file() ? file()->descriptor() : STDOUT_FILENO) != 0;
}

std::string format_of_destination() {
  if (!choices().format.empty()) return choices().format;
  // It is Turtle unless there are named graphs. Rows are taken from roqet, for a table.
  if (choices().is_for_people()) return "trig";
  return extension().empty() ? "" : documents::format_named(extension().substr(1));
}

void require_fitting_format(rasqal_world* world, Shape shape) {
  if (!file() || (shape == Shape::Text && choices().format.empty())) return;
  const std::string format = format_of_destination();
  if (format.empty()) {
    if (file()->is_stream() && extension().empty()) return;
    throw Failure("the name '" + choices().output_path +
                  "' tells no format; give -r, or end it as in .csv, .tsv, .json, .xml, .ttl or .nt");
  }
  if (can_hold(world, format, shape)) return;
  constexpr std::array shapes{"rows", "a boolean", "a graph", "a text"};
  throw Failure("the format " + format + " cannot hold " + shapes.at(static_cast<std::size_t>(shape)) +
                "; use one such as " +
                (shape == Shape::Graph ? "ttl, nt, trig, nq, rdf or jsonld" : "csv, tsv, json or xml"));
}

void begin_output() {
  if (file() && (std::fflush(stdout) != 0 || dup2(file()->descriptor(), STDOUT_FILENO) < 0)) fail_to_write();
  if (!choices().is_watched) return;
  FILE* escaping = fopencookie(stdout, "w", {.write = write_escaped});
  if (escaping == nullptr) fail_to_write();
  std::setvbuf(escaping, nullptr, _IOLBF, BUFSIZ);
  stdout = escaping;
}

void commit_output() {
  if (file()) file()->commit();
}

}  // namespace rasqal_ext::host::roqet
