#include "plugin/documents/documents.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "datatypes/binary.h"
#include "datatypes/iri.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/userinfo.h"
#include "datatypes/utf8.h"
#include "plugin/documents/http/download.h"
#include "plugin/documents/rdf_syntax.h"
#include "plugin/documents/text_reader.h"
#include "plugin/redland/handles.h"

namespace rasqal_ext::documents {
namespace {

[[noreturn]] void refuse_file(const std::string& path, int error) {
  throw Failure("cannot read the file '" + path + "': " + std::generic_category().message(error));
}

Document open_file(const std::string& iri) {
  const std::string path = path_of_file(iri);
  FILE* opened = std::fopen(path.c_str(), "rbe");
  if (opened == nullptr) refuse_file(path, errno);
  const std::shared_ptr<FILE> file(opened, redland::Releaser<std::fclose>());
  struct stat status{};
  fstat(fileno(opened), &status);
  const auto read = [file, path](std::span<char> buffer) {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get());
    if (std::ferror(file.get()) != 0) refuse_file(path, errno);
    return count;
  };
  return {iri, read, static_cast<std::uint64_t>(status.st_size)};
}

/// Its `..` mean the same as in an IRI, which after a link to a folder they would not.
std::filesystem::path absolute_path(const std::filesystem::path& path) {
  namespace files = std::filesystem;
  std::error_code unknown;
  const files::path whole = path.is_absolute() ? path : files::current_path(unknown) / path;
  const bool misleads = std::ranges::count(whole, "..") != 0 && files::exists(whole, unknown) &&
                        !files::equivalent(whole, whole.lexically_normal(), unknown);
  return misleads ? files::canonical(whole, unknown) : whole;
}

/// Links to folders are not followed, since they may lead in a circle.
void add_rdf_files(const std::filesystem::path& folder, std::vector<std::string>& iris) {
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    current_budget().tick(64);
    const std::string name = entry->path().filename();
    std::error_code unknown;
    if (name.starts_with('.')) continue;
    if (!entry->is_directory(unknown)) {
      if (is_named_as_rdf(name)) iris.push_back(file_iri(entry->path()));
    } else if (!entry->is_symlink(unknown)) {
      add_rdf_files(entry->path(), iris);
    }
  }
  if (error) throw Failure("cannot read the folder '" + folder.string() + "': " + error.message());
}

}  // namespace

bool is_file_iri(std::string_view iri) { return equal_ignoring_ascii_case(iri.substr(0, 5), "file:"); }

std::string file_iri(const std::string& path) {
  const std::string whole = absolute_path(path);
  const bool is_utf8 = first_invalid_utf8(whole) == std::string::npos;
  std::string reference = "/.";
  for (const char& c : whole) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte <= ' ' || (byte >= 0x80 && !is_utf8) ||
        std::string_view("%#?<>\"{}|^`\\").find(c) != std::string::npos) {
      reference.append("%").append(to_hex({&c, 1}));
    } else {
      reference += c;
    }
  }
  return resolve_iri("file:///", reference);
}

std::string path_of_file(const std::string& iri) {
  const redland::Owned<char, raptor_free_memory> name{raptor_uri_uri_string_to_filename(redland::bytes(iri))};
  if (!name) throw Failure("<" + iri + "> does not name a local file");
  return name.get();
}

std::vector<std::string> documents_at(const std::string& iri) {
  std::error_code unknown;
  if (!is_file_iri(iri) || !std::filesystem::is_directory(path_of_file(iri), unknown)) return {iri};
  std::vector<std::string> iris;
  add_rdf_files(path_of_file(iri), iris);
  if (iris.empty()) throw Failure("the folder holds no file with the extension of an RDF syntax", {}, iri);
  std::ranges::sort(iris);
  return iris;
}

void require_access(const Rights& rights, std::string_view iri) {
  const char* reason =
      rights.why_not(is_file_iri(iri) || !is_absolute_iri(iri) ? Right::Files : Right::Network);
  if (reason != nullptr) throw NotPermitted("<" + without_userinfo(iri) + "> is refused: " + reason);
}

Document open_document(std::string_view iri, const char* accepted) {
  const std::string name(iri);
  if (!is_absolute_iri(iri)) refuse_file(name, access(name.c_str(), F_OK) == 0 ? EACCES : ENOENT);
  return attributed_to(iri,
                       [&] { return is_file_iri(iri) ? open_file(name) : http::download(name, accepted); });
}

std::string read_text(Document document) {
  return attributed_to(document.iri, [&] {
    std::string text = read_all(decoded(std::move(document.bytes), document.charset).bytes);
    require_utf8(text);
    return text;
  });
}

std::string read_text(std::string_view iri) { return read_text(open_document(iri)); }

}  // namespace rasqal_ext::documents
