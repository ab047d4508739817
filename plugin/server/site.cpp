#include "plugin/server/site.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <nlohmann/json.hpp>

namespace rasqal_ext::server {
namespace {

struct Embedded {
  std::string_view name;
  std::string_view text;
};

constexpr Embedded page_files[] = {
#include "page_files.inc"
};

/// The library's others are older names for the first.
constexpr auto hidden_languages = std::to_array<std::string_view>({"sparql10", "sparql11", "sparql11-query"});

constexpr const char* page_policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

std::string about(const Service& service) {
  using nlohmann::json;
  json all{{"version", RASQAL_EXT_VERSION},
           {"allowsUpdates", service.guard.allows_updates},
           {"needsToken", !service.guard.token.empty()}};
  for (const auto& [name, label] : service.database.languages()) {
    if (std::ranges::count(hidden_languages, name) == 0)
      all["languages"].push_back({{"name", name}, {"label", label}});
  }
  for (const auto& [name, iri] : service.database.prefixes())
    all["prefixes"].push_back({{"name", name}, {"iri", iri}});
  for (const database::FunctionEntry& function : service.database.functions()) {
    all["functions"].push_back({{"name", function.name},
                                {"iri", function.iri},
                                {"least", function.least_arguments},
                                {"most", function.most_arguments ? json(*function.most_arguments) : json()},
                                {"description", function.description},
                                {"example", function.example},
                                {"result", function.result}});
  }
  return all.dump(-1, ' ', false, json::error_handler_t::replace);
}

const char* media_type_of(std::string_view path) {
  if (path == "/") return "text/html; charset=utf-8";
  if (path.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (path.ends_with(".css")) return "text/css; charset=utf-8";
  return path.ends_with(".svg") ? "image/svg+xml" : "application/json";
}

}  // namespace

Site::Site(const Service& service) : files_{{"/about", about(service)}} {
  for (const auto& [name, text] : page_files)
    files_[name == "index.html" ? "/" : "/page/" + std::string(name)] = text;
  add_editor(files_["/"]);
}

/// The files of CodeMirror's that the page names.
void Site::add_editor(std::string_view page) {
  constexpr std::string_view folder = "codemirror/";
  for (const std::string_view quoted : split(page, '"')) {
    if (!quoted.starts_with(folder)) continue;
    const std::string path = CODEMIRROR_FOLDER "/" + std::string(quoted.substr(folder.size()));
    std::ifstream file(path);
    if (!file) {
      std::fprintf(
          stderr,
          "roqet-ext: the page lacks its editor, since %s cannot be read; it is in libjs-codemirror\n",
          path.c_str());
      return;
    }
    files_["/" + std::string(quoted)].assign(std::istreambuf_iterator(file), {});
  }
}

Response Site::answer(const Request& request) const {
  const auto found = files_.find(request.path);
  if (found == files_.end()) throw Refusal(404, "there is nothing here; try /, /sparql or /store");
  request.require_method("GET, HEAD");
  return {200,
          {{"Content-Type", media_type_of(request.path)}, {"Content-Security-Policy", page_policy}},
          found->second};
}

}  // namespace rasqal_ext::server
