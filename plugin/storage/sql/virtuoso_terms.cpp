#include "plugin/storage/sql/virtuoso_terms.h"

#include "datatypes/vocabulary.h"

namespace rasqal_ext::storage::sql::virtuoso_terms {
namespace {

/// Redland stores a blank node as `_:label`, and the server's own loader as `nodeID://b1`.
constexpr std::string_view servers_blank = "nodeID://", servers_blank_label = "nodeID-";

bool is_servers_blank(std::string_view text, std::string_view prefix) {
  return text.starts_with(prefix) && text.size() > prefix.size() + 1 && text[prefix.size()] == 'b' &&
         text.find_first_not_of("0123456789", prefix.size() + 1) == std::string_view::npos;
}

}  // namespace

std::string name_of(const Value& resource) {
  std::string text(resource.text());
  if (resource.is(Kind::Iri)) return text;
  return is_servers_blank(text, servers_blank_label)
             ? text.replace(0, servers_blank_label.size(), servers_blank)
             : "_:" + text;
}

Value resource_named(std::string name) {
  if (is_servers_blank(name, servers_blank))
    return Value::blank(name.replace(0, servers_blank.size(), servers_blank_label));
  return name.starts_with("_:") ? Value::blank(name.substr(2)) : Value::iri(name);
}

const char* refusal(const Value& term, bool /*is_context*/) {
  return term.is(Kind::Iri) && (term.text().starts_with("_:") || term.text().starts_with(servers_blank))
             ? "the server would take it for a blank node"
             : nullptr;
}

std::string as_key(const std::string& object) {
  return "(SELECT CASE rdf_box_ro_id(O) WHEN 0 THEN O ELSE rdf_box_from_ro_id(rdf_box_ro_id(O)) END FROM "
         "(SELECT " +
         object + " AS O) AS made)";
}

ReadTerm object_in(const std::vector<std::string>& row) {
  constexpr std::string_view resource = "0", text = "182", integer = "189";
  if (row[0] == resource) return {resource_named(row[1])};
  StoredTerm literal{StoredTerm::Literal, row[1], row[2], row[3]};
  // The server keeps a duration as its months or its seconds.
  if (row[0] != text && literal.datatype.starts_with(ns::xsd("")) && literal.datatype.ends_with("uration") &&
      literal.text.find('P') == std::string::npos) {
    literal.text.insert(literal.text.starts_with('-') ? 1 : 0, row[0] == integer ? "P" : "PT");
    literal.text += row[0] == integer ? "M" : "S";
  }
  return literal.read();
}

}  // namespace rasqal_ext::storage::sql::virtuoso_terms
