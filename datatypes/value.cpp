// How each kind of value lies in a Value's two words, or on the heap.
#include "datatypes/value.h"

#include <algorithm>
#include <array>
#include <limits>
#include <new>

#include "datatypes/datatype.h"
#include "datatypes/failure.h"
#include "datatypes/lexical.h"
#include "datatypes/moment.h"

namespace rasqal_ext {
namespace {

template <class T>
struct Boxed final : Object {
  explicit Boxed(T initial) : content(std::move(initial)) {}
  T content;
};

// A moment within some 140,000 years of 1970 packs its milliseconds above its timezone.
constexpr int millisecond_digits = 3;
constexpr int zone_bits = 11;
constexpr std::int64_t zone_mask = (1 << zone_bits) - 1;
constexpr std::int64_t no_zone = zone_mask;

std::optional<std::int64_t> pack(const Moment& moment) {
  const auto milliseconds = moment.instant.shifted(millisecond_digits).to_int64();
  std::int64_t packed = 0;
  if (!milliseconds || __builtin_mul_overflow(*milliseconds, zone_mask + 1, &packed)) return std::nullopt;
  return packed | (moment.zone ? *moment.zone + furthest_timezone : no_zone);
}

Moment unpack(std::int64_t packed) {
  const std::int64_t zone = packed & zone_mask;
  return {Decimal(packed >> zone_bits, millisecond_digits),
          zone == no_zone ? Timezone() : static_cast<int>(zone) - furthest_timezone};
}

/// In the order of Kind.
constexpr auto container_datatypes = std::to_array<std::string_view>({
    "http://ns.inria.fr/sparql-datatype/list",
    "http://ns.inria.fr/sparql-datatype/triple",
    "http://ns.inria.fr/sparql-datatype/path",
    "http://ns.inria.fr/sparql-datatype/map",
    "http://ns.inria.fr/sparql-datatype/json",
    "http://ns.inria.fr/sparql-datatype/xml",
    "http://ns.inria.fr/sparql-datatype/graph",
    "http://ns.inria.fr/sparql-datatype/mappings",
    "http://ns.inria.fr/sparql-datatype/mapping",
    "http://ns.inria.fr/sparql-datatype/expression",
});

}  // namespace

struct Value::Spelled final : Object {
  Spelled(Value value, std::string_view text) : canonical(std::move(value)), lexical(text) {}
  Value canonical;
  /// What a borrowed value gives out in its place.
  Value borrowed_canonical = canonical.borrowed();
  std::string lexical;
};

Value::Text* Value::Text::create(std::string_view text, std::string_view suffix) {
  if (std::max(text.size(), suffix.size()) > std::numeric_limits<std::uint32_t>::max()) {
    throw LimitExceeded("a term of 4 GiB or more cannot be held");
  }
  auto* created = ::new (::operator new(sizeof(Text) + text.size() + suffix.size() + 2)) Text;
  created->size_ = static_cast<std::uint32_t>(text.size());
  created->suffix_size_ = static_cast<std::uint32_t>(suffix.size());
  char* next = reinterpret_cast<char*>(created + 1);
  for (const std::string_view part : {text, suffix}) {
    next += part.copy(next, part.size());
    *next++ = '\0';
  }
  return created;
}

void Value::Text::operator delete(Text* text, std::destroying_delete_t) {
  const std::size_t size = text->allocation_size();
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

Value Value::of(Kind kind, const Decimal& number) {
  if (!number.is_small() || number.scale() > std::numeric_limits<std::uint8_t>::max()) {
    return make<Boxed<Decimal>>(kind, number);
  }
  Value value{kind, std::bit_cast<std::uint64_t>(number.unscaled())};
  value.tag_ |= static_cast<std::uint64_t>(number.scale()) << scale_shift;
  return value;
}

Decimal Value::decimal() const {
  if (!on_heap()) return {small_integer(), byte_at(scale_shift)};
  return is_spelled() ? canonical().decimal() : object<Boxed<Decimal>>().content;
}

Value Value::of(Kind kind, const Moment& moment) {
  const auto packed = pack(moment);
  return packed ? Value(kind, std::bit_cast<std::uint64_t>(*packed)) : make<Boxed<Moment>>(kind, moment);
}

Moment Value::moment() const {
  if (!on_heap()) return unpack(small_integer());
  return is_spelled() ? canonical().moment() : object<Boxed<Moment>>().content;
}

// A duration with one part is held as that number.
Value Value::of(Kind kind, const Duration& duration) {
  if (kind == Kind::Duration) return make<Boxed<Duration>>(kind, duration);
  return of(kind, kind == Kind::YearMonthDuration ? duration.months : duration.seconds);
}

Duration Value::duration() const {
  if (is(Kind::YearMonthDuration)) return {.months = decimal()};
  if (is(Kind::DayTimeDuration)) return {.seconds = decimal()};
  return canonical().object<Boxed<Duration>>().content;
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

Value Value::deep_copy() const {
  check_invariant(!is_container(), "a container is never copied deeply");
  if (!on_heap()) return *this;
  if (is_spelled()) return with_spelling(canonical().deep_copy(), spelling());
  Value copy = is_exact_number() ? of(kind(), decimal())
               : is_moment()     ? of(kind(), moment())
               : is_duration()   ? of(kind(), duration())
                                 : with_text(kind(), text(), object<Text>().suffix());
  copy.tag_ |= std::uint64_t{byte_at(derived_shift)} << derived_shift;
  return copy;
}

std::size_t Value::heap_size() const {
  if (!on_heap()) return 0;
  if (is_spelled()) return sizeof(Spelled) + spelling().size() + canonical().heap_size();
  if (is_exact_number() || is_moment() || is_duration()) return sizeof(Boxed<Duration>) + lexical().size();
  return object<Text>().allocation_size();
}

Value Value::relabelled(const Datatype& datatype) const {
  Value value = canonical();
  value.tag_ &= ~(hint_mask | kind_mask << derived_shift);
  if (datatype.admits != nullptr) {
    value.tag_ |= static_cast<std::uint64_t>(&datatype - builtin_datatypes().data()) << derived_shift;
  }
  return value;
}

std::string_view Value::datatype_iri() const {
  if (is_derived()) return builtin_datatypes()[byte_at(derived_shift)].iri;
  if (is(Kind::LangString)) return "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";
  if (is(Kind::Opaque)) return object<Text>().suffix();
  if (is_container()) {
    return container_datatypes.at(static_cast<std::size_t>(kind()) - static_cast<std::size_t>(Kind::List));
  }
  return is_literal() ? datatype_of(kind()).iri : "";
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
