// Values as RDF terms: sameness, hashing and Turtle.
#include <algorithm>
#include <cmath>
#include <functional>

#include "datatypes/binary.h"
#include "datatypes/container.h"
#include "datatypes/hash.h"
#include "datatypes/moment.h"
#include "datatypes/value.h"

namespace rasqal_ext {
namespace {

/// NaN has many bit patterns, and one lexical form.
bool is_nan(const Value& value) { return value.is_floating() && std::isnan(value.floating()); }

void append_escape(std::string& out, char c) { out += "\\u00" + to_hex({&c, 1}); }
bool is_control(char c) { return static_cast<unsigned char>(c) < ' ' || c == '\x7f'; }

void append_iri(std::string& out, std::string_view iri) {
  out += '<';
  for (const char c : iri) {
    if (is_control(c) || std::string_view(" <>\"{}|^`\\").find(c) != std::string_view::npos) {
      append_escape(out, c);
    } else {
      out += c;
    }
  }
  out += '>';
}

/// Whether Turtle reads the bare lexical form as this very term.
bool has_short_form(const Value& value, std::string_view lexical) {
  switch (value.kind()) {
    case Kind::Boolean: return lexical == "true" || lexical == "false";
    case Kind::Integer: return !value.is_derived();
    case Kind::Decimal: return lexical.find('.') != std::string_view::npos && !lexical.ends_with('.');
    case Kind::Double: return lexical.find_first_of("eE") != std::string_view::npos;
    default: return false;
  }
}

}  // namespace

void append_quoted(std::string& out, std::string_view text) {
  out += '"';
  const char* copied = text.data();
  for (const char& c : text) {
    if (c != '"' && c != '\\' && !is_control(c)) continue;
    out.append(copied, static_cast<std::size_t>(&c - copied));
    copied = &c + 1;
    switch (c) {
      case '"': out += "\\\""; break;
      case '\\': out += "\\\\"; break;
      case '\n': out += "\\n"; break;
      case '\r': out += "\\r"; break;
      case '\t': out += "\\t"; break;
      default: append_escape(out, c);
    }
  }
  out.append(copied, static_cast<std::size_t>(text.data() + text.size() - copied));
  out += '"';
}

bool same_term(const Value& a, const Value& b) {
  if (((a.tag_ ^ b.tag_) & Value::type_mask) != 0) return false;
  if (a.bits_ == b.bits_ || !a.is_bound()) return true;
  if (!a.on_heap()) return is_nan(a) && is_nan(b);
  if (a.is_spelled()) return a.spelling() == b.spelling();
  if (a.is_exact_number()) return a.decimal() == b.decimal();
  if (a.is_moment()) return a.moment() == b.moment();
  if (a.is_duration()) return a.duration() == b.duration();
  if (a.is(Kind::Triple)) {
    const Descent descent;
    return std::ranges::equal(items_of(a), items_of(b), same_term);
  }
  if (a.is_container()) return false;
  return a.text() == b.text() && a.text_header().suffix() == b.text_header().suffix();
}

std::size_t text_hash(Kind kind, std::string_view text) {
  return combine_hashes(static_cast<std::size_t>(kind), std::hash<std::string_view>{}(text));
}

std::size_t term_hash(const Value& value) {
  const std::size_t type = value.tag_ & Value::type_mask;
  if (value.is(Kind::Triple)) {
    const Descent descent;
    std::size_t hash = type;
    for (const Value& term : items_of(value)) hash = combine_hashes(hash, term_hash(term));
    return hash;
  }
  if (!value.on_heap() || value.is_container()) {
    return combine_hashes(type, !value.is_bound() || is_nan(value) ? 0 : value.bits_);
  }
  if (value.is_spelled()) return combine_hashes(type, text_hash(value.kind(), value.spelling()));
  if (value.is_exact_number() || value.is_moment() || value.is_duration()) {
    return combine_hashes(type, text_hash(value.kind(), value.lexical()));
  }
  const std::size_t hash = text_hash(value.kind(), value.text());
  const std::string_view suffix = value.text_header().suffix();
  if (suffix.empty()) return value.is_derived() ? combine_hashes(type, hash) : hash;
  return combine_hashes(hash, std::hash<std::string_view>{}(suffix));
}

std::string to_turtle(const Value& value) {
  if (!value.is_bound()) return "UNDEF";
  if (value.is(Kind::Blank)) return std::string("_:").append(value.text());
  std::string out;
  if (value.is(Kind::Iri)) {
    append_iri(out, value.text());
    return out;
  }
  std::string lexical = value.lexical();
  if (has_short_form(value, lexical)) return lexical;
  append_quoted(out, lexical);
  if (value.is(Kind::LangString)) {
    out.append("@").append(value.language());
  } else if (!value.is(Kind::String) || value.is_derived()) {
    out += "^^";
    append_iri(out, value.datatype_iri());
  }
  return out;
}

}  // namespace rasqal_ext
