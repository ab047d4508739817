#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "plugin/redland/private_world.h"

namespace rasqal_ext::documents {

/// The parts of an HTML or XML page that may hold RDF.
struct Page {
  /// As XML in UTF-8, which is all that Raptor's RDFa parser reads.
  std::string xml;
  std::string base_iri;
  std::vector<std::string> json_ld_scripts;
};

enum class Markup { Html, Xml };

/// HTML is read as XML if it is that, since XHTML is often named and served as HTML.
Page read_page(redland::PrivateWorld& private_world, std::string_view text, Markup markup,
               std::string base_iri);

}  // namespace rasqal_ext::documents
