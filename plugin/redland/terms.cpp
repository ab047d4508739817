#include "plugin/redland/terms.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "datatypes/failure.h"

namespace rasqal_ext::redland {
namespace {

Value literal_value(std::string_view lexical, raptor_uri* datatype, const char* language) {
  if (language != nullptr && *language != '\0') return Value::lang_string(lexical, language);
  return datatype != nullptr ? Value::literal(lexical, text_of(datatype)) : Value::string(lexical);
}

Literal text_literal(rasqal_world* world, rasqal_literal_type type, std::string_view text) {
  Literal literal{made(rasqal_new_simple_literal(world, type, new_text(text).release()))};
  literal->string_len = static_cast<unsigned>(text.size());
  return literal;
}

}  // namespace

Value to_value(const raptor_term& node) {
  switch (node.type) {
    case RAPTOR_TERM_TYPE_URI: return Value::iri(text_of(node.value.uri));
    case RAPTOR_TERM_TYPE_BLANK: return Value::blank(chars(node.value.blank.string));
    case RAPTOR_TERM_TYPE_LITERAL: {
      const raptor_term_literal_value& literal = node.value.literal;
      return literal_value({chars(literal.string), literal.string_len}, literal.datatype,
                           chars(literal.language));
    }
    default: return {};
  }
}

Value as_written(const raptor_term* node) {
  if (node == nullptr) return {};
  if (node->type != RAPTOR_TERM_TYPE_LITERAL) return to_value(*node);
  const raptor_term_literal_value& literal = node->value.literal;
  return Value::as_written({chars(literal.string), literal.string_len},
                           literal.language != nullptr ? chars(literal.language) : "",
                           literal.datatype != nullptr ? text_of(literal.datatype) : "");
}

Value to_value(rasqal_literal* literal) {
  if (literal == nullptr) return {};
  const Literal node{rasqal_literal_as_node(literal)};
  if (!node) return {};
  if (node->type == RASQAL_LITERAL_URI) return Value::iri(text_of(node->value.uri));
  const std::string_view text(chars(node->string), node->string_len);
  return node->type == RASQAL_LITERAL_BLANK ? Value::blank(text)
                                            : literal_value(text, node->datatype, node->language);
}

Node to_node(raptor_world* world, const Value& value) {
  if (!value.is_bound()) return nullptr;
  if (value.is(Kind::Iri))
    return Node{made(raptor_new_term_from_uri(world, new_uri(world, value.text()).get()))};
  if (value.is(Kind::Blank))
    return Node{
        made(raptor_new_term_from_counted_blank(world, counted_bytes(value.text()), value.text().size()))};
  return new_literal_node(world, value.lexical(), written_datatype(value), value.language());
}

void require_short_tag(std::string_view language) {
  if (language.size() > std::numeric_limits<unsigned char>::max())
    throw Failure("Redland cannot hold a language tag of more than 255 characters");
}

Node new_literal_node(raptor_world* world, std::string_view lexical, std::string_view datatype,
                      std::string_view language) {
  require_short_tag(language);
  const Uri type = datatype.empty() ? nullptr : new_uri(world, datatype);
  const std::string tag(language);
  // Raptor takes a text that starts with U+0000 for an empty one.
  const std::string padded = lexical.starts_with('\0') ? " " + std::string(lexical.substr(1)) : "";
  Node node{made(raptor_new_term_from_counted_literal(
      world, counted_bytes(padded.empty() ? lexical : padded), lexical.size(), type.get(),
      tag.empty() ? nullptr : bytes(tag), static_cast<unsigned char>(tag.size())))};
  if (!padded.empty()) node->value.literal.string[0] = '\0';
  return node;
}

Literal to_literal(rasqal_world* world, const Value& value) {
  if (!value.is_bound()) return nullptr;
  raptor_world* raptor = rasqal_world_get_raptor(world);
  if (value.is(Kind::Iri))
    return Literal{made(rasqal_new_uri_literal(world, new_uri(raptor, value.text()).release()))};
  if (value.is(Kind::Blank)) return text_literal(world, RASQAL_LITERAL_BLANK, value.text());
  // Rasqal's typed constructors would rewrite the form, and hold an integer in 32 bits.
  Literal literal = value.is(Kind::String) ? text_literal(world, RASQAL_LITERAL_STRING, value.text())
                                           : text_literal(world, RASQAL_LITERAL_STRING, value.lexical());
  if (value.is(Kind::LangString)) {
    require_short_tag(value.language());
    literal->language = reinterpret_cast<char*>(new_text(value.language()).release());
  }
  if (const std::string_view datatype = written_datatype(value); !datatype.empty()) {
    literal->datatype = new_uri(raptor, datatype).release();
  }
  return literal;
}

Literal to_parsed_literal(rasqal_world* world, const Value& value) {
  Literal node = to_literal(world, value);
  if (!value.is_literal() || node->datatype == nullptr) return node;
  return Literal{made(rasqal_new_string_literal(world, std::exchange(node->string, nullptr), nullptr,
                                                std::exchange(node->datatype, nullptr), nullptr))};
}

Uri new_uri(raptor_world* world, std::string_view text) {
  if (text.empty()) throw Failure("Redland cannot hold an empty IRI");
  return Uri{made(raptor_new_uri_from_counted_string(world, counted_bytes(text), text.size()))};
}

Text new_text(std::string_view text) {
  Text copy{static_cast<unsigned char*>(made(raptor_alloc_memory(text.size() + 1)))};
  *std::ranges::copy(text, reinterpret_cast<char*>(copy.get())).out = '\0';
  return copy;
}

Variable new_variable(rasqal_variables_table* table, const std::string& name) {
  return Variable{made(
      rasqal_variables_table_add2(table, RASQAL_VARIABLE_TYPE_NORMAL, bytes(name), name.size(), nullptr))};
}

Literal variable_literal(rasqal_world* world, rasqal_variable* variable) {
  return Literal{made(rasqal_new_variable_literal(world, rasqal_new_variable_from_variable(variable)))};
}

Pattern new_pattern(Literal subject, Literal predicate, Literal object) {
  return Pattern{made(rasqal_new_triple(subject.release(), predicate.release(), object.release()))};
}

}  // namespace rasqal_ext::redland
