#include "datatypes/iri.h"

#include "datatypes/lexical.h"

namespace rasqal_ext {
namespace {

/// Each part keeps its delimiter, so a missing part is empty and an empty one is not.
struct Parts {
  std::string_view scheme, authority, path, query, fragment;
};

std::string_view scheme_of(std::string_view text) {
  Cursor cursor(text);
  const std::string_view name =
      cursor.take_while([](char c) { return is_ascii_alphanumeric(c) || c == '+' || c == '-' || c == '.'; });
  if (name.empty() || !is_ascii_letter(name.front()) || !cursor.skip(':')) return {};
  return text.substr(0, name.size() + 1);
}

Parts split(std::string_view text) {
  const auto take = [&text](std::size_t length) {
    const std::string_view part = text.substr(0, length);
    text.remove_prefix(part.size());
    return part;
  };
  Parts parts;
  parts.scheme = take(scheme_of(text).size());
  if (text.starts_with("//")) parts.authority = take(text.find_first_of("/?#", 2));
  parts.path = take(text.find_first_of("?#"));
  parts.query = take(text.find('#'));
  parts.fragment = text;
  return parts;
}

std::string remove_dot_segments(std::string_view path) {
  std::string out;
  while (!path.empty()) {
    const std::string_view segment = path.substr(0, path.find('/', 1));
    path.remove_prefix(segment.size());
    if (segment == "." || segment == "..") {
      if (!path.empty()) path.remove_prefix(1);
    } else if (segment == "/." || segment == "/..") {
      if (segment == "/..") out.erase(out.find('/') == std::string::npos ? 0 : out.rfind('/'));
      if (path.empty()) out += '/';
    } else {
      out += segment;
    }
  }
  return out;
}

std::string merge_paths(const Parts& base, std::string_view relative) {
  if (!base.authority.empty() && base.path.empty()) return std::string("/").append(relative);
  return std::string(base.path.substr(0, base.path.rfind('/') + 1)).append(relative);
}

}  // namespace

bool is_absolute_iri(std::string_view text) { return !scheme_of(text).empty(); }

bool is_well_formed_iri(std::string_view text) {
  const auto is_forbidden = [](char c) {
    return static_cast<unsigned char>(c) <= ' ' ||
           std::string_view("<>\"{}|^`\\").find(c) != std::string_view::npos;
  };
  return is_absolute_iri(text) && std::ranges::none_of(text, is_forbidden) &&
         text.find('#') == text.rfind('#');
}

std::string resolve_iri(std::string_view base, std::string_view reference) {
  if (base.empty() || is_absolute_iri(reference)) return std::string(reference);
  const Parts from = split(base);
  Parts to = split(reference);
  std::string resolved(from.scheme);
  resolved += to.authority.empty() ? from.authority : to.authority;
  if (!to.authority.empty() || to.path.starts_with('/')) {
    resolved += remove_dot_segments(to.path);
  } else if (!to.path.empty()) {
    resolved += remove_dot_segments(merge_paths(from, to.path));
  } else {
    resolved += from.path;
    if (to.query.empty()) to.query = from.query;
  }
  return resolved.append(to.query).append(to.fragment);
}

}  // namespace rasqal_ext
