#include "plugin/languages/shared/scanner.h"

#include "datatypes/iri.h"
#include "datatypes/lexical.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/utf8.h"

namespace rasqal_ext::languages {

std::string failure_inside(std::string_view what, const Failure& failure) {
  const Place place = failure.place();
  if (place.line == 0 || !failure.source().empty() ||
      dynamic_cast<const LimitExceeded*>(&failure) != nullptr ||
      dynamic_cast<const NotPermitted*>(&failure) != nullptr) {
    throw;
  }
  return "at line " + std::to_string(place.line) + ", column " + std::to_string(place.column) + " of " +
         std::string(what) + ": " + failure.what();
}

Prologue::Prologue(std::string_view base_iri, const Prefixes& predeclared) : base_iri_(base_iri) {
  for (const auto& [prefix, iri] : predeclared) namespaces_[prefix] = iri;
}

void Prologue::declare(std::string_view prefix, std::string_view reference) {
  const auto& [name, iri] = declared_.emplace_back(prefix, resolve(reference));
  namespaces_[name] = iri;
}

std::string Prologue::resolve(std::string_view reference) const {
  return base_iri_.empty() ? std::string(reference) : resolve_iri(base_iri_, reference);
}

std::string Prologue::expand(std::string_view prefix, std::string_view local, const Site& site) const {
  const auto found = namespaces_.find(prefix);
  if (found == namespaces_.end()) site.fail("the prefix '" + std::string(prefix) + ":' is not declared");
  return std::string(found->second).append(local);
}

Scanner::Scanner(std::string_view text) : text_(std::make_shared<std::string>(syntax::checked_text(text))) {}

std::string_view Scanner::take(std::size_t count) {
  current_budget().tick();
  const std::string_view taken = rest().substr(0, count);
  offset_ += taken.size();
  return taken;
}

std::string_view Scanner::take_while(bool (*wanted)(char)) {
  return take(Cursor(rest()).take_while(wanted).size());
}

bool Scanner::accept(std::string_view wanted) {
  if (!at(wanted)) return false;
  take(wanted.size());
  return true;
}

void Scanner::expect(std::string_view wanted) {
  if (!accept(wanted)) fail_expecting("'" + std::string(wanted) + "'");
}

bool Scanner::accept_keyword(std::string_view word) {
  const char next = peek(word.size());
  const bool ends_here = is_xml_space(next) || next == '<' || next == '$';
  if (!ends_here || !equal_ignoring_ascii_case(rest().substr(0, word.size()), word)) return false;
  take(word.size());
  return true;
}

std::string_view Scanner::iri_reference() {
  if (!accept("<")) fail_expecting("an IRI in angle brackets");
  const std::string_view reference = take_while([](char c) { return !is_forbidden_in_iri(c); });
  expect(">");
  return reference;
}

void Scanner::fail_expecting(std::string_view what) const {
  const auto found = [&]() -> std::string {
    if (at_end()) return "the end of the text";
    if (is_line_end(peek())) return "the end of the line";
    if (is_blank(peek())) return "white space";
    return syntax::describe_unexpected(rest().substr(0, code_point_offset(rest(), 1)));
  };
  site().fail("expected " + std::string(what) + ", but found " + found());
}

}  // namespace rasqal_ext::languages
