#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <new>
#include <string>
#include <string_view>
#include <utility>

namespace rasqal_ext {

class Decimal;
struct Datatype;
struct Duration;
struct Moment;

/// A value space. Derived datatypes share their base's kind: an xsd:byte is an Integer.
enum class Kind : std::uint8_t {
  Unbound,  ///< no value: an unbound variable or an expression error
  Iri,
  Blank,
  Boolean,
  Integer,
  Decimal,
  Float,
  Double,
  String,
  LangString,
  AnyUri,
  DateTime,
  Date,
  Time,
  GYearMonth,
  GYear,
  GMonthDay,
  GMonth,
  GDay,
  YearMonthDuration,
  DayTimeDuration,
  Duration,
  HexBinary,
  Base64Binary,
  XmlLiteral,
  Opaque,  ///< a literal that is ill-typed, or whose datatype is not built in
  // The dt: datatypes. Each holds a Container.
  List,
  Triple,
  Path,
  Map,
  Json,
  Xml,
  Graph,
  Mappings,
  Mapping,
  Function,
};

/// What a Value keeps on the heap. Counts are not atomic: threads share only borrowed values.
class Object {
 public:
  Object() = default;
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;
  virtual ~Object() = default;

 private:
  friend class Value;
  std::size_t references_ = 1;
};

/// An RDF term together with its parsed value, or an LDScript container, or an error.
/// Two words; booleans, floats, 64-bit integers and short decimals need no heap.
class Value {
 public:
  /// Followed by a text, a NUL, a language tag or datatype IRI, and a NUL. It can lie in a file.
  struct TextHeader {
    std::uint32_t size = 0;
    std::uint32_t suffix_size = 0;

    std::string_view text() const { return {reinterpret_cast<const char*>(this + 1), size}; }
    std::string_view suffix() const {
      return {reinterpret_cast<const char*>(this + 1) + size + 1, suffix_size};
    }
  };
  /// All that a value without a heap holds beside its datatype; `packing.cpp` has the meanings.
  struct Packed {
    std::uint64_t bits = 0;
    std::uint8_t scale = 0;
  };

  Value() = default;
  Value(const Value& other) noexcept : tag_(other.tag_), bits_(other.bits_) {
    if (is_counted()) ++heap()->references_;
  }
  Value(Value&& other) noexcept : tag_(std::exchange(other.tag_, 0)), bits_(std::exchange(other.bits_, 0)) {}
  Value& operator=(Value other) noexcept {
    swap(other);
    return *this;
  }
  void swap(Value& other) noexcept {
    std::swap(tag_, other.tag_);
    std::swap(bits_, other.bits_);
  }
  ~Value() {
    if (is_counted() && --heap()->references_ == 0) destroy(heap(), is_container());
  }

  /// An expression error. `cause` is a string literal, which `--trace-errors` prints.
  static Value error(const char* cause) { return {Kind::Unbound, std::bit_cast<std::uint64_t>(cause)}; }
  static Value boolean(bool truth) { return {Kind::Boolean, truth ? 1U : 0U}; }
  static Value integer(std::int64_t number) { return {Kind::Integer, std::bit_cast<std::uint64_t>(number)}; }
  static Value real(double number) { return {Kind::Double, std::bit_cast<std::uint64_t>(number)}; }
  /// An xsd:float.
  static Value single(float number) { return {Kind::Float, std::bit_cast<std::uint64_t>(double{number})}; }
  /// An Integer or a Decimal.
  static Value of(Kind kind, const Decimal& number);
  /// Any kind from DateTime to GDay.
  static Value of(Kind kind, const Moment& moment);
  /// One of the three durations, without the part that its kind lacks.
  static Value of(Kind kind, const Duration& duration);
  /// Any kind that has a `text()`, but for LangString and Opaque.
  static Value of_text(Kind kind, std::string_view text) { return with_text(kind, text, {}); }
  static Value iri(std::string_view text);
  static Value blank(std::string_view label);
  static Value string(std::string_view text);
  /// The tag is put in lower case; an empty one gives a plain string.
  static Value lang_string(std::string_view text, std::string_view language);
  /// Any typed literal. It keeps `lexical` as written, and is Opaque when that is ill-formed.
  /// xsd:string, rif:iri, rdf:text and rdf:PlainLiteral give the term that they stand for.
  static Value literal(std::string_view lexical, std::string_view datatype_iri);
  static Value literal(std::string_view lexical, const Datatype& datatype);
  /// A literal for output only. It is not parsed, and keeps its tag's case and even xsd:string.
  static Value as_written(std::string_view lexical, std::string_view language, std::string_view datatype_iri);
  /// An Iri, Blank, String, LangString or Opaque that is borrowed from where its header lies.
  static Value borrowing(Kind kind, const TextHeader& text) {
    return {static_cast<std::uint64_t>(kind) | heap_flag, std::bit_cast<std::uint64_t>(&text)};
  }
  /// The reverse of `packed`.
  static Value unpacked(const Datatype& datatype, Packed packed);
  /// Makes a T on the heap and a value of `kind` that owns it.
  template <class T, class... Arguments>
  static Value make(Kind kind, Arguments&&... arguments) {
    return adopt(kind, new T(std::forward<Arguments>(arguments)...));
  }
  /// One more value for an object that `make` made with this kind.
  static Value share(Kind kind, Object& object) {
    ++object.references_;
    return adopt(kind, &object);
  }

  /// The same term, without a count. It and its copies only read the heap, so any thread may use them,
  /// but only while this value lives.
  Value borrowed() const { return {tag_ & ~counted_flag, bits_}; }
  /// The same term, sharing nothing with this value. A container has no such copy.
  Value deep_copy() const;
  /// As `deep_copy`, but if nothing else shares this value, it gives its heap away and borrows it back.
  Value hand_over();
  /// Roughly what it holds on the heap, in bytes. Not for a container.
  std::size_t heap_size() const;
  bool on_heap() const { return (tag_ & heap_flag) != 0; }
  /// Of a literal that is not on the heap.
  Packed packed() const { return {bits_, byte_at(scale_shift)}; }

  Kind kind() const { return static_cast<Kind>(tag_ & kind_mask); }
  bool is(Kind wanted) const { return kind() == wanted; }
  bool is_bound() const { return !is(Kind::Unbound); }
  bool is_resource() const { return is(Kind::Iri) || is(Kind::Blank); }
  bool is_literal() const { return kind() >= Kind::Boolean; }
  bool is_numeric() const { return kind() >= Kind::Integer && kind() <= Kind::Double; }
  bool is_container() const { return kind() >= Kind::List; }
  bool is_exact_number() const { return is(Kind::Integer) || is(Kind::Decimal); }
  bool is_floating() const { return is(Kind::Float) || is(Kind::Double); }
  /// A String or a LangString.
  bool is_text() const { return is(Kind::String) || is(Kind::LangString); }
  bool is_moment() const { return kind() >= Kind::DateTime && kind() <= Kind::GDay; }
  bool is_duration() const { return kind() >= Kind::YearMonthDuration && kind() <= Kind::Duration; }
  /// Whether the datatype is a subtype of the kind's own, as xsd:byte and xsd:token are.
  bool is_derived() const { return byte_at(derived_shift) != 0; }

  /// Why an unbound value is an error; null for one that merely has no binding.
  const char* error_cause() const { return is_bound() ? nullptr : std::bit_cast<const char*>(bits_); }

  /// For fast paths. `+007` and 30-digit integers are Integers, but not small ones.
  bool is_small_integer() const { return is_inline(Kind::Integer); }
  std::int64_t small_integer() const { return std::bit_cast<std::int64_t>(bits_); }
  /// Of a Boolean.
  bool truth() const { return (on_heap() ? canonical() : *this).bits_ != 0; }
  /// Of a Float or a Double.
  double floating() const { return std::bit_cast<double>((on_heap() ? canonical() : *this).bits_); }
  /// Of an Integer or a Decimal.
  Decimal decimal() const;
  Moment moment() const;
  Duration duration() const;
  /// The characters of an Iri, Blank, String, LangString, AnyUri, XmlLiteral or Opaque, followed by a NUL.
  /// Of a binary value, its `canonical()` has the octets here.
  std::string_view text() const { return is_spelled() ? spelling() : text_header().text(); }
  /// Empty unless this is a LangString.
  std::string_view language() const { return is(Kind::LangString) ? text_header().suffix() : ""; }
  /// Of a literal; xsd:string and rdf:langString for plain ones. Followed by a NUL.
  std::string_view datatype_iri() const;
  /// What STR gives: the form as it was written, or else the canonical one.
  std::string lexical() const;
  void append_lexical(std::string& out) const;
  /// This value without the spelling that it was written in.
  const Value& canonical() const;
  /// The canonical value under another datatype of its kind, whose value space holds it.
  Value relabelled(const Datatype& datatype) const;

  /// The heap object of a value from `make<T>`.
  template <class T>
  T& object() const {
    return *static_cast<T*>(heap());
  }

  /// Asks the processor for what is on the heap, ahead of its use.
  void prefetch() const {
    if (on_heap()) __builtin_prefetch(std::bit_cast<const void*>(bits_));
  }

  /// Where a Dictionary last saw this term, which spares hashing it again. Never trusted blindly.
  std::uint32_t id_hint() const { return static_cast<std::uint32_t>(tag_ >> hint_shift); }
  void set_id_hint(std::uint32_t id) { tag_ = (tag_ & ~hint_mask) | (std::uint64_t{id} << hint_shift); }
  /// True of a value and its copies. Equal terms that were made separately may differ.
  bool is_copy_of(const Value& other) const {
    return bits_ == other.bits_ && ((tag_ ^ other.tag_) & type_mask) == 0;
  }

 private:
  // The tag, from its lowest bit: kind (8 bits), flags (8), derived datatype (8), decimal scale (8), hint
  // (32).
  static constexpr std::uint64_t kind_mask = 0xff;
  static constexpr std::uint64_t heap_flag = 0x100;
  static constexpr std::uint64_t spelled_flag = 0x200;
  static constexpr std::uint64_t counted_flag = 0x400;
  static constexpr std::uint64_t hint_mask = 0xffff'ffff'0000'0000;
  static constexpr std::uint64_t type_mask = ~(hint_mask | counted_flag);
  static constexpr int derived_shift = 16;
  static constexpr int scale_shift = 24;
  static constexpr int hint_shift = 32;

  struct Text;
  /// A lexical form that is not the canonical one, with the value that it stands for.
  struct Spelled;

  friend bool same_term(const Value& a, const Value& b);
  friend std::size_t term_hash(const Value& value);

  static Value adopt(Kind kind, Object* object) {
    Value value{kind, std::bit_cast<std::uint64_t>(object) + sizeof(Object)};
    value.tag_ |= heap_flag | counted_flag;
    return value;
  }
  static Value with_text(Kind kind, std::string_view text, std::string_view suffix);
  static Value with_spelling(Value canonical, std::string_view lexical);
  bool is_spelled() const { return (tag_ & spelled_flag) != 0; }
  std::string_view spelling() const;
  std::uint8_t byte_at(int shift) const { return static_cast<std::uint8_t>(tag_ >> shift); }

  Value(Kind kind, std::uint64_t bits) : tag_(static_cast<std::uint64_t>(kind)), bits_(bits) {}
  Value(std::uint64_t tag, std::uint64_t bits) : tag_(tag), bits_(bits) {}
  bool is_counted() const { return (tag_ & counted_flag) != 0; }
  bool is_inline(Kind wanted) const {
    return (tag_ & (kind_mask | heap_flag)) == static_cast<std::uint64_t>(wanted);
  }
  /// The bits point just past the Object, so that a borrowed text needs none before it.
  Object* heap() const { return std::bit_cast<Object*>(bits_ - sizeof(Object)); }
  const TextHeader& text_header() const { return *std::bit_cast<const TextHeader*>(bits_); }
  /// Frees nested containers without recursion, however deep they are.
  static void destroy(Object* object, bool may_nest) noexcept;

  std::uint64_t tag_ = 0;
  std::uint64_t bits_ = 0;
};

/// SPARQL's sameTerm. Triples compare by their terms, other containers by identity.
bool same_term(const Value& a, const Value& b);
/// Agrees with same_term. For an Iri, Blank or String it is `text_hash(kind, text)`.
std::size_t term_hash(const Value& value);
std::size_t text_hash(Kind kind, std::string_view text);

/// The term as Turtle writes it without prefixes: `<iri>`, `_:b`, `"a"@en`, `42`, `"P1D"^^<...>`.
std::string to_turtle(const Value& value);

/// Empty for the terms that RDF's syntaxes write without one.
inline std::string_view written_datatype(const Value& term) {
  return term.is_resource() || (term.is_text() && !term.is_derived()) ? "" : term.datatype_iri();
}
/// Appends a string in quotes, as both Turtle and JSON write it.
void append_quoted(std::string& out, std::string_view text);

}  // namespace rasqal_ext
