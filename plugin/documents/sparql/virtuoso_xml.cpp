#include "plugin/documents/sparql/virtuoso_xml.h"

#include <charconv>

#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"

namespace rasqal_ext::documents::sparql {
namespace {

bool may_need_mending(std::string_view rest) {
  const char first = rest.front();
  return first == '\r' || first == '&' || first == ']' ||
         (first == '<' && (rest.size() == 1 || rest[1] == '!'));
}

}  // namespace

bool is_virtuoso_xml(Lookahead& text) {
  constexpr std::string_view first_line =
      R"(<sparql xmlns="http://www.w3.org/2005/sparql-results#" )"
      R"(xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" )"
      R"(xsi:schemaLocation="http://www.w3.org/2001/sw/DataAccess/rf1/result2.xsd">)"
      "\n";
  return first_line.starts_with(text.peek().substr(0, first_line.size())) &&
         text.peek(first_line.size()).starts_with(first_line);
}

std::string take_mended(Lookahead& text) {
  while (text.skip("<![CDATA[") || text.skip("]]>")) current_budget().tick();
  if (text.skip("\r")) return "&#13;";
  const std::string_view ahead = text.peek(sizeof("&#31;"));
  if (ahead.empty()) return {};
  if (Cursor reference(ahead); reference.skip('&') && reference.skip('#')) {
    const std::string_view digits = reference.digits();
    unsigned char code = ' ';
    std::from_chars(digits.begin(), digits.end(), code);
    if (code < ' ' && !is_xml_space(static_cast<char>(code)) && reference.skip(';')) {
      text.skip(ahead.size() - reference.rest().size());
      return "<?" + std::string(control_instruction) + " " + std::to_string(code) + "?>";
    }
  }
  std::size_t size = 1;
  while (size < ahead.size() && !may_need_mending(ahead.substr(size))) ++size;
  std::string piece(ahead.substr(0, size));
  text.skip(size);
  return piece;
}

}  // namespace rasqal_ext::documents::sparql
