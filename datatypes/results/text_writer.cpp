#include "datatypes/results/text_writer.h"

namespace rasqal_ext {
namespace {

constexpr std::size_t bytes_between_flushes = 32 << 10;

}  // namespace

void TextWriter::boolean(bool truth) {
  append_boolean(pending_, truth ? "true" : "false");
  flush_above(0);
}

void TextWriter::begin(std::span<const std::string> columns) {
  append_head(pending_, columns);
  flush_above(bytes_between_flushes);
}

bool TextWriter::row(std::span<const Value> values) {
  append_row(pending_, values);
  flush_above(bytes_between_flushes);
  return true;
}

void TextWriter::end() {
  append_foot(pending_);
  flush_above(0);
}

std::string_view TextWriter::text_of(const Value& term) {
  if (term.is_resource() || term.is_text() || term.is(Kind::Opaque)) return term.text();
  lexical_.clear();
  term.append_lexical(lexical_);
  return lexical_;
}

void TextWriter::flush_above(std::size_t size) {
  if (pending_.size() <= size) return;
  sink_(pending_);
  pending_.clear();
}

}  // namespace rasqal_ext
