// The texts and spellings that a Value keeps on the heap, and how it frees them.
#include "datatypes/value.h"

#include <algorithm>
#include <limits>
#include <new>

#include "datatypes/decimal.h"
#include "datatypes/failure.h"
#include "datatypes/lexical.h"

namespace rasqal_ext {

struct Value::Spelled final : Object {
  Spelled(Value value, std::string_view text) : canonical(std::move(value)), lexical(text) {}
  Value canonical;
  /// What a borrowed value gives out in its place.
  Value borrowed_canonical = canonical.borrowed();
  std::string lexical;
};

/// One allocation, with the characters after it.
struct Value::Text final : Object {
  static Text* create(std::string_view text, std::string_view suffix);
  /// Frees by size, so that a query gets back what it was charged.
  static void operator delete(Text* text, std::destroying_delete_t);

  static std::size_t allocation_size(const TextHeader& sizes) {
    static_assert(sizeof(Text) == sizeof(Object) + sizeof(TextHeader));
    return sizeof(Text) + sizes.size + sizes.suffix_size + 2;
  }

  TextHeader header;
};

Value::Text* Value::Text::create(std::string_view text, std::string_view suffix) {
  if (std::max(text.size(), suffix.size()) > std::numeric_limits<std::uint32_t>::max()) {
    throw LimitExceeded("a term of 4 GiB or more cannot be held");
  }
  const TextHeader sizes{static_cast<std::uint32_t>(text.size()), static_cast<std::uint32_t>(suffix.size())};
  auto* created = ::new (::operator new(allocation_size(sizes))) Text;
  created->header = sizes;
  char* next = reinterpret_cast<char*>(created) + sizeof(Text);
  for (const std::string_view part : {text, suffix}) {
    next += part.copy(next, part.size());
    *next++ = '\0';
  }
  return created;
}

void Value::Text::operator delete(Text* text, std::destroying_delete_t) {
  const std::size_t size = allocation_size(text->header);
  text->~Text();
  ::operator delete(text, size);
}

Value Value::with_text(Kind kind, std::string_view text, std::string_view suffix) {
  return adopt(kind, Text::create(text, suffix));
}

Value Value::iri(std::string_view text) { return of_text(Kind::Iri, text); }
Value Value::blank(std::string_view label) { return of_text(Kind::Blank, label); }
Value Value::string(std::string_view text) { return of_text(Kind::String, text); }

Value Value::lang_string(std::string_view text, std::string_view language) {
  if (language.empty()) return string(text);
  std::string tag(language);
  std::ranges::transform(tag, tag.begin(), to_ascii_lower);
  return with_text(Kind::LangString, text, tag);
}

Value Value::as_written(std::string_view lexical, std::string_view language, std::string_view datatype_iri) {
  if (!language.empty()) return with_text(Kind::LangString, lexical, language);
  return datatype_iri.empty() ? string(lexical) : with_text(Kind::Opaque, lexical, datatype_iri);
}

Value Value::with_spelling(Value canonical, std::string_view lexical) {
  const std::uint64_t derived = canonical.byte_at(derived_shift);
  const Kind kind = canonical.kind();
  Value value = make<Spelled>(kind, std::move(canonical), lexical);
  value.tag_ |= spelled_flag | (derived << derived_shift);
  return value;
}

std::string_view Value::spelling() const { return object<Spelled>().lexical; }

const Value& Value::canonical() const {
  if (!is_spelled()) return *this;
  return is_counted() ? object<Spelled>().canonical : object<Spelled>().borrowed_canonical;
}

std::size_t Value::heap_size() const {
  if (!on_heap()) return 0;
  if (is_spelled()) return sizeof(Spelled) + spelling().size() + canonical().heap_size();
  constexpr std::size_t largest_box = sizeof(Object) + 2 * sizeof(Decimal);  // that of a duration
  if (is_exact_number() || is_moment() || is_duration()) return largest_box + lexical().size();
  return Text::allocation_size(text_header());
}

void Value::destroy(Object* object, bool may_nest) noexcept {
  if (!may_nest) {
    delete object;
    return;
  }
  // A container that dies while another is being freed waits in a list, linked through its count.
  thread_local Object* waiting = nullptr;
  thread_local bool freeing = false;
  object->references_ = std::bit_cast<std::size_t>(std::exchange(waiting, object));
  if (std::exchange(freeing, true)) return;
  while (waiting != nullptr) delete std::exchange(waiting, std::bit_cast<Object*>(waiting->references_));
  freeing = false;
}

}  // namespace rasqal_ext
