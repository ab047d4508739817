#include "plugin/languages/sttl/term_writer.h"

#include <algorithm>
#include <ranges>

#include "datatypes/sorting.h"
#include "ldscript/syntax/term_parser.h"
#include "ldscript/values/printing.h"

namespace rasqal_ext::languages::sttl {

TermWriter& TermWriter::of(engine::Execution& execution) {
  auto& writer = execution.attachments().get<TermWriter>();
  if (!writer.table_) writer.declare(execution.context().options().prefixes);
  return writer;
}

void TermWriter::declare(const Prefixes& prefixes) {
  // A later declaration in one text outranks an earlier one.
  for (const auto& prefix : std::views::reverse(prefixes)) {
    if (std::ranges::count(syntax::predeclared_prefixes(), prefix) == 0) declared_.push_back(prefix);
  }
  used_before_ = used();
  table_.emplace(known(), [](std::string_view, std::string_view) { return true; });
}

Prefixes TermWriter::known() const {
  Prefixes all = used_before_;
  all.insert(all.end(), declared_.begin(), declared_.end());
  std::ranges::reverse_copy(syntax::predeclared_prefixes(), std::back_inserter(all));
  return all;
}

Prefixes TermWriter::used() const {
  Prefixes all = table_ ? table_->used() : Prefixes();
  all.insert(all.end(), used_before_.begin(), used_before_.end());
  sort_without_repeats(all);
  return all;
}

void TermWriter::append_iri(std::string& out, const Value& iri) {
  const std::optional<std::string> name = table_->shorten(iri.text());
  out += name ? *name : to_turtle(iri);
}

Value TermWriter::turtle(const Value& term) {
  std::string text;
  if (term.is(Kind::Iri)) {
    append_iri(text, term);
  } else {
    text = ldscript::printed(term);
    const bool is_bare = (term.is(Kind::Integer) || term.is(Kind::Boolean)) && !text.starts_with('"');
    if (is_bare || term.is_container() || written_datatype(term).empty()) return Value::string(text);
    text.clear();
    append_quoted(text, term.lexical());
    append_iri(text += "^^", Value::iri(term.datatype_iri()));
  }
  return Value::string(text);
}

}  // namespace rasqal_ext::languages::sttl
