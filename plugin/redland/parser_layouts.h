#pragma once

#include <libxml/parser.h>
#include <raptor2.h>

/// The way from one of Raptor's RDF/XML parsers to the libxml2 parser inside it, in 2.0.15 and 2.0.16.
namespace rasqal_ext::redland {

struct RaptorSax {
  static constexpr int expected_magic = 0x8AF108;

  int magic;
  raptor_world* world;
  void* owner;
  xmlSAXHandler unused_handlers;
  /// Null until the first bytes have come, which it does not parse yet.
  xmlParserCtxt* xml_parser;
};

struct RaptorParser {
  raptor_world* world;
  int magic;
  raptor_locator locator;
  int unused_1[2];
  raptor_uri* unused_base;
  raptor_statement unused_statement;
  void* unused_options[RAPTOR_OPTION_LAST + 2];
  void* user_data;
  void* unused_2[4];
  /// The state of the RDF/XML parser starts with this pointer.
  RaptorSax** sax;
};

/// Null if this Raptor is laid out otherwise. `user_data` is that of the statement handler.
inline xmlParserCtxt* xml_parser_of(raptor_parser* rdfxml_parser, const void* user_data) {
  const auto& parser = *reinterpret_cast<RaptorParser*>(rdfxml_parser);
  if (&parser.locator != raptor_parser_get_locator(rdfxml_parser) || parser.user_data != user_data)
    return nullptr;
  const RaptorSax& sax = **parser.sax;
  return sax.magic == RaptorSax::expected_magic && sax.owner == rdfxml_parser ? sax.xml_parser : nullptr;
}

}  // namespace rasqal_ext::redland
