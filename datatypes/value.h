#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace rasqal_ext {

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

/// What a Value keeps on the heap. Counts are not atomic: a value never leaves its world.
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
  Value() = default;
  Value(const Value& other) noexcept : tag_(other.tag_), bits_(other.bits_) {
    if (on_heap()) ++heap()->references_;
  }
  Value(Value&& other) noexcept : tag_(std::exchange(other.tag_, 0)), bits_(std::exchange(other.bits_, 0)) {}
  Value& operator=(Value other) noexcept {
    std::swap(tag_, other.tag_);
    std::swap(bits_, other.bits_);
    return *this;
  }
  ~Value() {
    if (on_heap() && --heap()->references_ == 0) destroy(heap());
  }

  /// An expression error. `cause` is a string literal, which `--trace-errors` prints.
  static Value error(const char* cause) { return {Kind::Unbound, std::bit_cast<std::uint64_t>(cause)}; }
  static Value boolean(bool truth) { return {Kind::Boolean, truth ? 1U : 0U}; }
  static Value integer(std::int64_t number) { return {Kind::Integer, std::bit_cast<std::uint64_t>(number)}; }
  static Value real(double number) { return {Kind::Double, std::bit_cast<std::uint64_t>(number)}; }
  static Value iri(std::string_view text);
  static Value blank(std::string_view label);
  static Value string(std::string_view text);
  /// The tag is put in lower case; an empty one gives a plain string.
  static Value lang_string(std::string_view text, std::string_view language);
  /// Any typed literal. It keeps `lexical` as written, and is Opaque when that is ill-formed.
  /// xsd:string, rif:iri, rdf:text and rdf:PlainLiteral give the term that they stand for.
  static Value literal(std::string_view lexical, std::string_view datatype_iri);
  /// Makes a T on the heap and a value of `kind` that owns it.
  template <class T, class... Arguments>
  static Value make(Kind kind, Arguments&&... arguments) {
    Value value{kind, std::bit_cast<std::uint64_t>(
                          static_cast<Object*>(new T(std::forward<Arguments>(arguments)...)))};
    value.tag_ |= heap_flag;
    return value;
  }

  Kind kind() const { return static_cast<Kind>(tag_ & kind_mask); }
  bool is(Kind wanted) const { return kind() == wanted; }
  bool is_bound() const { return !is(Kind::Unbound); }
  bool is_resource() const { return is(Kind::Iri) || is(Kind::Blank); }
  bool is_literal() const { return kind() >= Kind::Boolean; }
  bool is_numeric() const { return kind() >= Kind::Integer && kind() <= Kind::Double; }
  bool is_container() const { return kind() >= Kind::List; }

  /// Why an unbound value is an error; null for one that merely has no binding.
  const char* error_cause() const { return is_bound() ? nullptr : std::bit_cast<const char*>(bits_); }

  /// For fast paths. `+007` and 30-digit integers are Integers, but not small ones.
  bool is_small_integer() const { return is_inline(Kind::Integer); }
  std::int64_t small_integer() const { return std::bit_cast<std::int64_t>(bits_); }
  /// Of a Boolean.
  bool truth() const { return (on_heap() ? canonical() : *this).bits_ != 0; }
  /// The characters of an Iri, Blank, String, LangString, AnyUri, XmlLiteral or Opaque, followed by a NUL.
  std::string_view text() const;
  /// Empty unless this is a LangString.
  std::string_view language() const;
  /// Of a literal; xsd:string and rdf:langString for plain ones. Followed by a NUL.
  std::string_view datatype_iri() const;
  /// What STR gives: the form as it was written, or else the canonical one.
  std::string lexical() const;
  void append_lexical(std::string& out) const;
  /// This value without the spelling that it was written in.
  const Value& canonical() const;

  /// The heap object of a value from `make<T>`.
  template <class T>
  T& object() const {
    return *static_cast<T*>(heap());
  }

  /// Where a Dictionary last saw this term, which spares hashing it again. Never trusted blindly.
  std::uint32_t id_hint() const { return static_cast<std::uint32_t>(tag_ >> hint_shift); }
  void set_id_hint(std::uint32_t id) { tag_ = (tag_ & type_mask) | (std::uint64_t{id} << hint_shift); }
  /// True of a value and its copies. Equal terms that were made separately may differ.
  bool is_copy_of(const Value& other) const {
    return bits_ == other.bits_ && ((tag_ ^ other.tag_) & type_mask) == 0;
  }

 private:
  // The tag, from its lowest bit: kind (8 bits), flags (8), derived datatype (8), decimal scale (8), hint
  // (32).
  static constexpr std::uint64_t kind_mask = 0xff;
  static constexpr std::uint64_t heap_flag = 0x100;
  static constexpr std::uint64_t type_mask = 0xffff'ffff;
  static constexpr int hint_shift = 32;

  Value(Kind kind, std::uint64_t bits) : tag_(static_cast<std::uint64_t>(kind)), bits_(bits) {}
  bool on_heap() const { return (tag_ & heap_flag) != 0; }
  bool is_inline(Kind wanted) const {
    return (tag_ & (kind_mask | heap_flag)) == static_cast<std::uint64_t>(wanted);
  }
  Object* heap() const { return std::bit_cast<Object*>(bits_); }
  /// Frees nested containers without recursion, however deep they are.
  static void destroy(Object* object) noexcept;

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

}  // namespace rasqal_ext
