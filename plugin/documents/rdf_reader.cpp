#include "plugin/documents/rdf_reader.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "datatypes/limits/current_query.h"
#include "plugin/documents/rdf_syntax.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::documents {
namespace {

constexpr std::size_t chunk_size = 64 << 10;

/// One run of one of Raptor's parsers.
class Parse {
 public:
  Parse(redland::PrivateWorld& private_world, std::string_view syntax, const std::string& base_iri,
        Dictionary& terms, const std::string& blank_prefix)
      : private_world_(private_world),
        terms_(terms),
        blank_prefix_(blank_prefix),
        parser_(raptor_new_parser(private_world.raptor(), std::string(syntax).c_str())) {
    if (!parser_) throw Failure("Raptor has no parser named '" + std::string(syntax) + "'");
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
    check(raptor_parser_parse_start(parser_.get(), redland::new_uri(private_world.raptor(), base_iri).get()));
  }

  void feed(std::string_view text, bool is_last = false) {
    const redland::PrivateWorld::XmlErrors xml_errors(private_world_);
    check(
        raptor_parser_parse_chunk(parser_.get(), redland::counted_bytes(text), text.size(), is_last ? 1 : 0));
  }
  int line() const { return std::max(raptor_parser_get_locator(parser_.get())->line, 1); }
  Quads finish(std::string_view last_text) {
    feed(last_text, true);
    return std::move(quads_);
  }

  void expect_disguised_iris() { has_disguised_iris_ = true; }

 private:
  void check(int status) {
    private_world_.raise();
    if (status != 0) throw Failure("syntax error", {line(), 0});
  }

  TermId intern(const raptor_term* term) {
    if (has_disguised_iris_ && term != nullptr) {
      const Value value = redland::to_value(*term);
      if (value.is(Kind::Iri)) return terms_.intern(Kind::Iri, without_disguise(value.text()));
      if (value.is(Kind::Opaque))
        return terms_.intern(Value::literal(value.text(), without_disguise(value.datatype_iri())));
    }
    if (term == nullptr || term->type != RAPTOR_TERM_TYPE_BLANK) return redland::intern(terms_, term);
    const std::string_view label = redland::chars(term->value.blank.string);
    const bool is_generated = label.starts_with('-');
    label_.assign(blank_prefix_).append(is_generated ? "g" : "_").append(label.substr(is_generated ? 1 : 0));
    return terms_.intern(Kind::Blank, label_);
  }

  void add(const raptor_statement& statement) {
    budget_.tick(8);
    // The statements of one subject tend to come together.
    const Value last = terms_[last_subject_];
    if (statement.subject->type != RAPTOR_TERM_TYPE_URI || !last.is(Kind::Iri) ||
        last.text() != redland::text_of(statement.subject->value.uri)) {
      last_subject_ = intern(statement.subject);
    }
    const Triple triple{last_subject_, intern(statement.predicate), intern(statement.object)};
    if (std::ranges::count(triple, no_term) != 0)
      throw Failure("a term is missing or malformed", {line(), 0});
    quads_[intern(statement.graph)].push_back(triple);
  }

  redland::PrivateWorld& private_world_;
  Budget& budget_ = current_budget();
  Dictionary& terms_;
  const std::string& blank_prefix_;
  redland::Owned<raptor_parser, raptor_free_parser> parser_;
  Quads quads_;
  std::string label_;
  TermId last_subject_ = no_term;
  bool has_disguised_iris_ = false;
};

bool is_line_based(std::string_view syntax) { return syntax == "ntriples" || syntax == "nquads"; }

/// Streams, so that the text of a large file is never in memory at once.
Quads parse_lines(Parse& parse, const ByteSource& source) {
  std::string rest;
  std::string lines;
  std::vector<char> buffer(chunk_size);
  for (bool more = true; more;) {
    const std::size_t count = source(buffer);
    more = count != 0;
    const std::string_view read = more ? std::string_view(buffer.data(), count) : "\n";
    const std::size_t whole_lines = read.rfind('\n') + 1;
    if (whole_lines != 0) {
      lines.assign(rest).append(read.substr(0, whole_lines));
      rest.clear();
      require_utf8(lines, parse.line());
      blank_out_comments(lines);
      // Unless a chunk ends inside a line, Raptor keeps all that it has read and copies it each time.
      parse.feed(more ? lines.append(" ") : lines);
    }
    rest.append(read.substr(whole_lines));
  }
  return parse.finish({});
}

/// Raptor's Turtle parser is sound only on a whole document.
Quads parse_whole(Parse& parse, std::string_view syntax, std::string& text) {
  if (is_line_based(syntax)) return parse_lines(parse, bytes_of(text));
  if (syntax == "turtle" || syntax == "trig") {
    require_utf8(text);
    if (syntax == "trig") blank_out_graph_keywords(text);
    if (!text.ends_with('\n')) text += '\n';
    const std::optional<std::string> disguised = disguise_dot_segments(text);
    if (disguised) parse.expect_disguised_iris();
    return parse.finish(disguised ? *disguised : text);
  }
  blank_out_declared_encoding(text);
  std::string_view rest = text;
  for (; rest.size() > chunk_size; rest.remove_prefix(chunk_size)) parse.feed(rest.substr(0, chunk_size));
  return parse.finish(rest);
}

Quads parse_document(redland::PrivateWorld& private_world, Document& document, Dictionary& terms,
                     const ReadOptions& options) {
  std::uint64_t bytes_read = 0;
  const ByteSource source = decoded([&](std::span<char> buffer) {
    const std::size_t count = document.bytes(buffer);
    if (options.progress) options.progress(bytes_read += count);
    return count;
  });
  const bool is_given = !options.syntax.empty() && options.syntax != "guess";
  const std::string_view labelled =
      is_given ? options.syntax : syntax_by_label(document.iri, document.media_type);
  if (is_line_based(labelled)) {
    Parse parse(private_world, labelled, document.iri, terms, options.blank_prefix);
    return parse_lines(parse, source);
  }

  std::string text = read_all(source);
  if (text.find_first_not_of(" \t\r\n") == std::string::npos) return {};
  std::vector<std::string_view> syntaxes;
  if (!is_given) syntaxes = syntaxes_by_content(text);
  if (!labelled.empty()) {
    std::erase(syntaxes, labelled);
    syntaxes.insert(syntaxes.begin(), labelled);
  }
  // The parser that got furthest has the error worth reporting, unless the name says which is meant.
  std::optional<Failure> reported;
  for (const std::string_view syntax : syntaxes) {
    try {
      Parse parse(private_world, syntax, document.iri, terms, options.blank_prefix);
      return parse_whole(parse, syntax, text);
    } catch (const LimitExceeded&) {
      throw;
    } catch (const Failure& failure) {
      if (!reported || (labelled.empty() && failure.place().line > reported->place().line))
        reported = failure;
    }
  }
  throw Failure(*reported);
}

}  // namespace

Quads read_rdf(redland::PrivateWorld& private_world, Document document, Dictionary& terms,
               const ReadOptions& options) {
  return attributed_to(document.iri, [&] { return parse_document(private_world, document, terms, options); });
}

std::vector<Triple> flattened(Quads quads) {
  std::vector<Triple> all = std::move(quads[no_term]);
  quads.erase(no_term);
  for (const auto& [name, triples] : quads) all.insert(all.end(), triples.begin(), triples.end());
  return all;
}

}  // namespace rasqal_ext::documents
