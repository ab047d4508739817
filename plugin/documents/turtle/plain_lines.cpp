#include "plugin/documents/turtle/plain_lines.h"

#include <array>
#include <bit>
#include <cstdint>

#include "datatypes/byte_vectors.h"
#include "datatypes/lexical.h"
#include "datatypes/utf8.h"

namespace rasqal_ext::documents::turtle {
namespace {

constexpr unsigned recent_bits = 10;

// Each `past_` function gives null if what comes is not plain.

/// Past `closing`, unless a backslash, a byte below `lowest` or the last bytes of the text come first.
template <char closing, char lowest>
const char* past_closing(const char* next, const char* end) {
  for (; end - next >= std::ptrdiff_t{sizeof(ByteVector)}; next += sizeof(ByteVector)) {
    const auto bytes = load_bytes<ByteVector>(next);
    const std::size_t offset = first_marked((bytes == closing) | (bytes == '\\') | (bytes < lowest));
    if (offset == sizeof bytes) continue;
    next += offset;
    return *next == closing ? next + 1 : nullptr;
  }
  return nullptr;
}

const char* past_iri(const char* next, const char* end) {
  return *next == '<' ? past_closing<'>', '!'>(next + 1, end) : nullptr;
}

const char* past_resource(const char* next, const char* end) {
  if (*next != '_') return past_iri(next, end);
  if (next[1] != ':' || !is_ascii_alphanumeric(next[2])) return nullptr;
  for (next += 3; is_ascii_alphanumeric(*next) || *next == '_' || *next == '-';) ++next;
  return *next == ' ' || *next == '\t' ? next : nullptr;
}

const char* past_object(const char* next, const char* end) {
  if (*next != '"') return past_resource(next, end);
  next = past_closing<'"', ' '>(next + 1, end);
  if (next == nullptr) return nullptr;
  if (*next == '^') return next[1] == '^' ? past_iri(next + 2, end) : nullptr;
  if (*next != '@') return next;
  if (!is_ascii_letter(*++next)) return nullptr;
  while (is_ascii_alphanumeric(*next) || (*next == '-' && is_ascii_alphanumeric(next[1]))) ++next;
  return next;
}

const char* past_spaces(const char* next) {
  while (*next == ' ' || *next == '\t') ++next;
  return next;
}

/// Empty unless the IRI is absolute.
std::string_view inside_brackets(std::string_view spelling) {
  const std::string_view iri = spelling.substr(1, spelling.size() - 2);
  return iri.starts_with("http:") || iri.starts_with("https:") || is_absolute_iri(iri) ? iri : "";
}

}  // namespace

PlainLines::PlainLines(QuadBuilder& builder, bool has_graphs)
    : builder_(builder), has_graphs_(has_graphs), recent_(std::size_t{1} << recent_bits) {}

std::size_t PlainLines::read(std::string_view text) {
  const char* line = text.begin();
  while (const char* next = read_line(line, text.end())) line = next;
  return static_cast<std::size_t>(line - text.begin());
}

const char* PlainLines::read_line(const char* next, const char* end) {
  std::array<std::string_view, 4> spellings;
  std::size_t count = 0;
  const auto take = [&](const char* past) {
    if (past == nullptr) return false;
    spellings[count++] = {next, past};
    next = past_spaces(past);
    return true;
  };
  if (!take(past_resource(next, end)) || !take(past_iri(next, end)) || !take(past_object(next, end)))
    return nullptr;
  if (*next != '.' && !(has_graphs_ && take(past_resource(next, end)) && *next == '.')) return nullptr;
  next = past_spaces(next + 1);
  if (*next == '\r') ++next;
  if (*next != '\n') return nullptr;

  std::array<TermId, 4> ids{};
  for (std::size_t position = 0; position < count; ++position) {
    ids[position] = term(spellings[position]);
    if (ids[position] == no_term) return nullptr;
  }
  builder_.add({ids[0], ids[1], ids[2]}, ids[3]);
  return next + 1;
}

TermId PlainLines::term(std::string_view spelling) {
  using Word = std::uint64_t;
  if (spelling.size() < sizeof(Word)) return new_term(spelling);
  // IRIs differ at their ends, and typed literals at their starts.
  const Word ends =
      load_bytes<Word>(spelling.begin()) + std::rotl(load_bytes<Word>(spelling.end() - sizeof(Word)), 32);
  constexpr Word golden_ratio = 0x9e37'79b9'7f4a'7c15;
  Recent& recent = recent_[(ends + spelling.size()) * golden_ratio >> (64 - recent_bits)];
  if (recent.spelling != spelling) recent = {spelling, new_term(spelling)};
  return recent.id;
}

TermId PlainLines::new_term(std::string_view spelling) {
  if (spelling.front() == '_') return builder_.blank(spelling.substr(2));
  if (first_invalid_utf8(spelling) != std::string_view::npos) return no_term;
  if (spelling.front() == '<') {
    const std::string_view iri = inside_brackets(spelling);
    return iri.empty() ? no_term : builder_.iri(iri);
  }
  const std::string_view lexical = spelling.substr(1, spelling.find('"', 1) - 1);
  const std::string_view suffix = spelling.substr(lexical.size() + 2);
  if (suffix.empty()) return builder_.literal(lexical, {});
  if (suffix.front() == '@') return builder_.literal(lexical, {}, suffix.substr(1));
  const std::string_view datatype = inside_brackets(suffix.substr(2));
  return datatype.empty() ? no_term : builder_.literal(lexical, datatype);
}

}  // namespace rasqal_ext::documents::turtle
