#include "plugin/documents/rdf_writer.h"

#include <algorithm>
#include <utility>

#include "datatypes/binary.h"
#include "datatypes/lexical.h"
#include "datatypes/utf8.h"
#include "plugin/documents/jsonld/writer.h"
#include "plugin/documents/raptor/writer.h"
#include "plugin/documents/text_reader.h"
#include "plugin/documents/turtle/line_writer.h"
#include "plugin/documents/turtle/writer.h"

namespace rasqal_ext::documents {
namespace {

std::unique_ptr<SyntaxWriter> new_writer(redland::PrivateWorld& private_world, const WriteOptions& options) {
  const std::string& syntax = options.syntax;
  if (syntax == "ntriples" || syntax == "nquads") return turtle::new_line_writer(options);
  if (syntax == "turtle" || syntax == "trig") return turtle::new_writer(options);
  return syntax == "jsonld" ? jsonld::new_writer(options) : raptor::new_writer(private_world, options);
}

/// A store's labels may be any text. No two get the same one here.
Value with_plain_label(const Value& blank) {
  constexpr std::string_view marker = "x_";
  const std::string_view label = blank.text();
  const bool is_plain =
      !label.empty() && is_ascii_letter(label.front()) && !label.starts_with(marker) &&
      std::ranges::all_of(label, [](char c) { return is_ascii_alphanumeric(c) || c == '_'; });
  if (is_plain) return blank;
  std::string escaped(marker);
  for (const char& c : label) escaped += is_ascii_alphanumeric(c) ? std::string{c} : "_" + to_hex({&c, 1});
  return Value::blank(escaped);
}

Value for_writing(const Value& term) {
  if (term.is(Kind::Blank)) return with_plain_label(term);
  if (!term.is_literal() || term.is(Kind::Opaque) || written_datatype(term).empty()) return term;
  return Value::as_written(term.lexical(), {}, term.datatype_iri());
}

bool is_utf8(std::string_view text) { return first_invalid_utf8(text) == std::string_view::npos; }

const char* why_no_iri(std::string_view iri) {
  if (!is_absolute_iri(iri)) return "an IRI is relative";
  const auto is_forbidden = [](char c) { return c == ' ' || c == '<' || c == '>' || c == '\0'; };
  if (std::ranges::any_of(iri, is_forbidden)) return "an IRI has a space, an angle bracket or U+0000";
  return is_utf8(iri) ? nullptr : "an IRI is not UTF-8";
}

/// Unlike xsd:language, RDF's syntaxes take subtags of any length.
bool is_writable_tag(std::string_view tag) {
  Cursor cursor(tag);
  bool is_whole = !cursor.take_while(is_ascii_letter).empty();
  while (is_whole && cursor.skip('-')) is_whole = !cursor.take_while(is_ascii_alphanumeric).empty();
  return is_whole && cursor.at_end();
}

const char* why_no_term(const Value& term) {
  if (term.is(Kind::Iri)) return why_no_iri(term.text());
  if (!term.is_literal()) return nullptr;
  if (!is_utf8(term.text())) return "a literal is not UTF-8";
  if (term.is(Kind::LangString) && !is_writable_tag(term.language())) return "a language tag is ill-formed";
  return term.is(Kind::Opaque) ? why_no_iri(term.datatype_iri()) : nullptr;
}

}  // namespace

bool can_write(raptor_world* world, const char* syntax) {
  return syntax != nullptr &&
         (holds_named_graphs(syntax) || raptor_world_is_serializer_name(world, syntax) != 0);
}

bool holds_named_graphs(std::string_view syntax) {
  return syntax == "trig" || syntax == "nquads" || syntax == "jsonld";
}

RdfWriter::RdfWriter(redland::PrivateWorld& private_world, WriteOptions options)
    : options_(std::move(options)),
      is_picture_(options_.syntax == "dot" || options_.syntax == "html" || options_.syntax == "mkr"),
      writer_(new_writer(private_world, options_)) {}

void RdfWriter::write(const Value& subject, const Value& predicate, const Value& object, const Value& graph) {
  const Statement statement{for_writing(subject), predicate, for_writing(object), for_writing(graph)};
  const char* reason = why_not(statement);
  if (reason == nullptr) reason = writer_->write(statement);
  if (reason == nullptr || ++left_out_ > 1) return;
  first_left_out_.assign(reason).append(":");
  for (const Value* term : {&subject, &predicate, &object, &graph}) {
    if (term->is_bound()) first_left_out_.append(" ").append(excerpt(to_turtle(*term)));
  }
}

const char* RdfWriter::why_not(const Statement& statement) const {
  const auto& [subject, predicate, object, graph] = statement;
  if (!subject.is_resource() || !predicate.is(Kind::Iri) || !object.is_bound() || graph.is_literal())
    return "it is not RDF";
  if (graph.is_bound() && !holds_named_graphs(options_.syntax))
    return "it is in a named graph, which only trig, nquads and jsonld can hold";
  if (is_picture_) return nullptr;
  for (const Value* term : {&subject, &predicate, &object, &graph}) {
    if (const char* reason = why_no_term(*term)) return reason;
  }
  return nullptr;
}

void RdfWriter::finish() {
  writer_->finish();
  if (left_out_ == 0) return;
  throw Failure(left_out_ == 1
                    ? "a statement cannot be written as " + options_.syntax + ", since " + first_left_out_
                    : std::to_string(left_out_) + " statements cannot be written as " + options_.syntax +
                          "; the first, since " + first_left_out_);
}

}  // namespace rasqal_ext::documents
