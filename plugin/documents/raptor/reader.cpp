#include "plugin/documents/raptor/reader.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "plugin/documents/raptor/xml_scope.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::documents::raptor {
namespace {

using redland::chars;
using redland::text_of;

/// One run of one of Raptor's parsers.
class Parse {
 public:
  Parse(redland::PrivateWorld& private_world, std::string_view syntax, std::string base_iri,
        QuadBuilder& builder)
      : private_world_(private_world),
        builder_(builder),
        base_iri_(std::move(base_iri)),
        parser_(raptor_new_parser(private_world.raptor(), std::string(syntax).c_str())) {
    if (!parser_) throw Failure("there is no parser named '" + std::string(syntax) + "'");
    raptor_parser_set_option(parser_.get(), RAPTOR_OPTION_NO_NET, nullptr, 1);
    raptor_parser_set_option(parser_.get(), RAPTOR_OPTION_NO_FILE, nullptr, 1);
    raptor_parser_set_option(parser_.get(), RAPTOR_OPTION_LOAD_EXTERNAL_ENTITIES, nullptr, 0);
    // Labels that a document writes cannot start with a hyphen.
    raptor_world_set_generate_bnodeid_parameters(private_world.raptor(), const_cast<char*>("-"), 1);
    raptor_parser_set_statement_handler(parser_.get(), this, [](void* state, raptor_statement* statement) {
      auto& self = *static_cast<Parse*>(state);
      if (!self.private_world_.shield([&] { self.add(*statement); }))
        raptor_parser_parse_abort(self.parser_.get());
    });
    raptor_parser_set_namespace_handler(parser_.get(), this, [](void* state, raptor_namespace* declared) {
      auto& self = *static_cast<Parse*>(state);
      self.private_world_.shield([&] { self.declare(declared); });
    });
  }

  void read_file(const std::string& iri) {
    run([&] { return raptor_parser_parse_file(parser_.get(), uri(iri).get(), uri(base_iri_).get()); });
  }

  void read(Lookahead& text) {
    const std::string_view syntax = raptor_parser_get_name(parser_.get());
    run([&] { return raptor_parser_parse_start(parser_.get(), uri(base_iri_).get()); });
    for (std::string_view piece; !(piece = text.peek()).empty(); text.skip(piece.size())) {
      feed(piece, false);
      place_ = place_after(piece, place_);
      if (syntax == "rdfxml" && !scope_) scope_.emplace(private_world_, parser_.get(), this, base_iri_);
    }
    feed("", true);
  }

 private:
  redland::Uri uri(const std::string& iri) const { return redland::new_uri(private_world_.raptor(), iri); }

  void feed(std::string_view text, bool is_last) {
    run([&] {
      return raptor_parser_parse_chunk(parser_.get(), redland::counted_bytes(text), text.size(),
                                       is_last ? 1 : 0);
    });
  }

  template <class Call>
  void run(Call call) {
    const redland::PrivateWorld::XmlErrors xml_errors(private_world_);
    const int status = call();
    try {
      private_world_.raise();
      if (status != 0) throw Failure("syntax error");
    } catch (const LimitExceeded&) {
      throw;
    } catch (const Failure& failure) {
      const std::string_view message = failure.what();
      const Place said = scope_ && scope_->place_of_error() ? *scope_->place_of_error() : failure.place();
      throw Failure(excerpt(message.substr(0, message.find('\n')), longest_message),
                    said.line > 0 ? said : place_);
    }
  }

  TermId intern(const raptor_term* term, std::string_view predicate = {}) {
    switch (term != nullptr ? term->type : RAPTOR_TERM_TYPE_UNKNOWN) {
      case RAPTOR_TERM_TYPE_URI: return builder_.iri(iri_of(*term));
      case RAPTOR_TERM_TYPE_LITERAL: return intern(term->value.literal, predicate);
      case RAPTOR_TERM_TYPE_BLANK: {
        const std::string_view label = chars(term->value.blank.string);
        return label.starts_with('-') ? builder_.numbered_blank(label.substr(1)) : builder_.blank(label);
      }
      default: throw Failure("a term is missing or malformed");
    }
  }

  TermId intern(const raptor_term_literal_value& literal, std::string_view predicate) {
    const std::string_view text(chars(literal.string), literal.string_len);
    if (literal.language != nullptr && *literal.language != '\0')
      return builder_.literal(text, {}, chars(literal.language));
    if (literal.datatype != nullptr) return builder_.literal(text, text_of(literal.datatype));
    return scope_ ? builder_.literal(scope_->true_text(predicate, text), {}, scope_->language())
                  : builder_.literal(text, {});
  }

  std::string_view iri_of(const raptor_term& term) const {
    return scope_ ? scope_->true_iri(text_of(term.value.uri)) : text_of(term.value.uri);
  }

  void add(const raptor_statement& statement) {
    const auto is_iri = [](const raptor_term* term) {
      return term != nullptr && term->type == RAPTOR_TERM_TYPE_URI;
    };
    const TermId subject = is_iri(statement.subject) ? builder_.subject_iri(iri_of(*statement.subject))
                                                     : intern(statement.subject);
    if (!is_iri(statement.predicate)) throw Failure("a predicate is missing or is no IRI");
    const std::string_view predicate = text_of(statement.predicate->value.uri);
    builder_.add({subject, builder_.iri(predicate), intern(statement.object, predicate)},
                 statement.graph != nullptr ? intern(statement.graph) : no_context);
  }

  void declare(raptor_namespace* declared) {
    const unsigned char* name = raptor_namespace_get_prefix(declared);
    if (raptor_uri* iri = raptor_namespace_get_uri(declared))
      builder_.declare_prefix(name != nullptr ? chars(name) : "", text_of(iri));
  }

  static constexpr std::size_t longest_message = 400;

  redland::PrivateWorld& private_world_;
  QuadBuilder& builder_;
  std::string base_iri_;
  std::optional<XmlScope> scope_;
  redland::Owned<raptor_parser, raptor_free_parser> parser_;
  Place place_{1, 1};
};

}  // namespace

void read(redland::PrivateWorld& private_world, std::string_view syntax, Text text,
          const std::string& base_iri, QuadBuilder& builder) {
  text.bytes.skip(outdated_xml_declaration(text.bytes.peek(chunk_size), text.is_unicode).size());
  Parse(private_world, syntax, base_iri, builder).read(text.bytes);
}

void read_as_redland_does(redland::PrivateWorld& private_world, std::string_view syntax,
                          const std::string& iri, const std::string& base_iri, QuadBuilder& builder) {
  Parse(private_world, syntax, base_iri, builder).read_file(iri);
}

}  // namespace rasqal_ext::documents::raptor
