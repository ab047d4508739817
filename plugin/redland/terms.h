#pragma once

#include <string>
#include <string_view>

#include "datatypes/graph/graph.h"
#include "datatypes/value.h"
#include "plugin/redland/handles.h"

/// Terms between values, Raptor's nodes (which are librdf's too) and Rasqal's literals.
namespace rasqal_ext::redland {

Value to_value(const raptor_term& node);
/// For output: a literal is not parsed, and keeps its spelling. A null node is unbound.
Value as_written(const raptor_term* node);
/// A null literal is unbound.
Value to_value(rasqal_literal* literal);
/// In a Dictionary or a TermTable. A null node gives `no_term`.
template <class Terms>
TermId intern(Terms& terms, const raptor_term* node) {
  if (node == nullptr) return no_term;
  if (node->type == RAPTOR_TERM_TYPE_URI) return terms.intern(Kind::Iri, text_of(node->value.uri));
  return terms.intern(to_value(*node));
}

/// Both keep the lexical form, and give null for an unbound value.
Node to_node(raptor_world* world, const Value& value);
Literal to_literal(rasqal_world* world, const Value& value);

/// As Rasqal's parser makes it: `9` is an integer, and not a string with a datatype.
Literal to_parsed_literal(rasqal_world* world, const Value& value);

/// Raptor writes a longer one past the end of its buffer.
void require_short_tag(std::string_view language);
Node new_literal_node(raptor_world* world, std::string_view lexical, std::string_view datatype,
                      std::string_view language);
Uri new_uri(raptor_world* world, std::string_view text);
/// A copy that Rasqal may free.
Text new_text(std::string_view text);

Variable new_variable(rasqal_variables_table* table, const std::string& name);
Literal variable_literal(rasqal_world* world, rasqal_variable* variable);
Pattern new_pattern(Literal subject, Literal predicate, Literal object);

}  // namespace rasqal_ext::redland
