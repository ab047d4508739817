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
  /// Raptor's name for the parser of the version of RDFa to read it as.
  std::string_view rdfa_parser;
  std::vector<std::string> json_ld_scripts;
};

enum class Markup { Html, Xml };

/// HTML is read as XML if it is that, since XHTML is often named and served as HTML. A page that declares
/// RDFa 1.0 gets that parser, and any other `rdfa_parser`.
Page read_page(redland::PrivateWorld& private_world, std::string_view text, Markup markup,
               std::string base_iri, std::string_view rdfa_parser);

}  // namespace rasqal_ext::documents
