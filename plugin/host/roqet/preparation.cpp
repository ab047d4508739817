#include "plugin/host/roqet/preparation.h"

#include <algorithm>

#include "datatypes/utf8.h"
#include "ldscript/syntax/term_parser.h"
#include "plugin/documents/rdf_syntax.h"
#include "plugin/host/query.h"
#include "plugin/host/roqet/choices.h"
#include "plugin/host/roqet/destination.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::host::roqet {
namespace {

using languages::Signature;
using redland::fields;

Value parse_term(std::string_view text, const Signature& signature, std::string_view base_iri) {
  Prefixes prefixes = signature.predeclared_prefixes;
  prefixes.insert(prefixes.end(), signature.prefixes.begin(), signature.prefixes.end());
  const Prefixes& usual = syntax::predeclared_prefixes();
  prefixes.insert(prefixes.begin(), usual.begin(), usual.end());
  // The parser takes the first of a name, and a query the last.
  std::ranges::reverse(prefixes);
  syntax::TermParser parser(syntax::checked_text(text),
                            signature.base_iri.empty() ? base_iri : signature.base_iri, prefixes);
  if (!parser.at_iri() && !parser.at_literal())
    parser.fail_expecting(R"(a term, such as <iri>, ex:name, 42 or "text" with its quotes)");
  Value term = parser.parse_constant();
  parser.expect(syntax::TokenKind::End, "the end of the term");
  return term;
}

void add_binding(QueryState& state, std::string_view assignment, std::string_view base_iri) {
  const std::size_t equals = assignment.find('=');
  const std::size_t start = assignment.starts_with('?') || assignment.starts_with('$') ? 1 : 0;
  if (equals == std::string_view::npos || equals == start)
    throw Failure("--bind takes NAME=TERM, not '" + std::string(assignment) + "'");
  const std::string name(assignment.substr(start, equals - start));
  if (!state.request->has_variable(name)) throw Failure("--bind: the query has no variable ?" + name);
  if (std::ranges::count(state.bindings, name, &engine::Bindings::value_type::first) != 0)
    throw Failure("--bind: ?" + name + " is given twice");
  try {
    state.bindings.emplace_back(
        name, parse_term(assignment.substr(equals + 1), state.request->signature(), base_iri));
  } catch (const Failure& mistake) {
    throw Failure("--bind " + name + ": " + mistake.what());
  }
}

Shape shape_of(const Signature& signature) {
  if (signature.is_text) return Shape::Text;
  if (signature.form == Signature::Form::Select) return Shape::Rows;
  return signature.form == Signature::Form::Ask ? Shape::Boolean : Shape::Graph;
}

void apply_flags(rasqal_query* query) {
  QueryState* state = state_of(query);
  if (state == nullptr || !state->request) {
    if (!choices().bindings.empty())
      throw Failure("--bind does not work in the language " + choices().language);
    return;
  }
  const Signature& signature = state->request->signature();
  if (!choices().output_path.empty() && signature.form == Signature::Form::Update &&
      !state->world->settings.store.empty())
    throw Failure("an update of a store has no result for -o");
  require_fitting_format(fields(query).world, shape_of(signature));
  if (choices().bindings.empty()) return;
  state->world->run([&] {
    for (const std::string& assignment : choices().bindings)
      add_binding(*state, assignment, redland::text_of(fields(query).base_uri));
  });
}

/// roqet would say that parsing has failed, so a mistake in the flags only keeps the query from running.
int prepare(rasqal_query* query, const unsigned char* text, raptor_uri* base) noexcept {
  if (const int status = rasqal_query_prepare(query, text, base); status != 0) return status;
  fields(query).failed = logged(fields(query).world, nullptr, 1, [&] { return apply_flags(query), 0; });
  return 0;
}

std::size_t offset_of(Place place, std::string_view text) {
  std::size_t start = 0;
  for (int line = 1; line < place.line && start < text.size(); ++line)
    start = std::min(text.find('\n', start), text.size() - 1) + 1;
  const std::string_view line = text.substr(start, text.find('\n', start) - start);
  return start + code_point_offset(line, static_cast<std::size_t>(std::max(place.column, 1) - 1));
}

}  // namespace

std::vector<Redirection> preparation_calls() {
  if (!is_command()) return {};
  return {redirection("rasqal_query_prepare", prepare, "")};
}

Failure with_advice(const Failure& mistake, std::string_view text, std::string_view base_iri) {
  std::string message = mistake.what();
  const bool is_in_text =
      mistake.place().line > 0 && (mistake.source().empty() || mistake.source() == base_iri);
  if (!is_in_text) return mistake;
  // A reader of RDF streams, and so has no line to show.
  if (choices().validates()) {
    if (!message.ends_with('^')) message += "\n" + syntax::excerpt(text, offset_of(mistake.place(), text));
  } else if (message.starts_with("updates are allowed only")) {
    // Otherwise it is the sandbox that refuses.
    if (choices().language != "sparql11-update" && choices().language != "ldscript")
      message += "\nTo run this update, add -i sparql11-update, or end its file's name in .ru.";
  } else if (documents::is_named_as_rdf(base_iri)) {
    message +=
        "\nThis file was taken for the query. Give a query with -e, or use --shell, --dump or -i shacl.";
  }
  return Failure(message, mistake.place(), mistake.source());
}

}  // namespace rasqal_ext::host::roqet
