#pragma once

#include <rasqal-ext-database.h>

#include <span>
#include <string_view>

namespace rasqal_ext::server {

struct Format {
  std::string_view media_type;
  /// As the library names it.
  std::string_view name;
  /// In the W3C's namespace of formats; empty if it has none.
  std::string_view w3c_name;
  /// Another media type by which clients ask for it.
  std::string_view alias;
};

/// Those that can hold an answer of this form, the default first.
std::span<const Format> formats_for(database::Form form);
/// The one that an `Accept` header likes best. Throws if it likes none.
const Format& negotiate(database::Form form, std::string_view accept);
/// The syntax of a graph with this `Content-Type`; empty for one without. Throws for any other.
std::string_view syntax_of(std::string_view content_type);

}  // namespace rasqal_ext::server
