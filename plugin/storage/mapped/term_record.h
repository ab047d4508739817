#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "plugin/storage/mapped/entries.h"

/// A term as the store writes it. Two terms are the same if their records are. A record's size and its place
/// in memory are multiples of four.
namespace rasqal_ext::storage::mapped {

/// 8 and 9 are kept for RDF 1.2's triple terms and strings with a direction.
enum class Form : std::uint8_t { Iri = 1, Blank, String, LangString, Opaque, Lexical, Packed };
inline constexpr std::array kinds_in_place{Kind::Unbound, Kind::Iri,        Kind::Blank,
                                           Kind::String,  Kind::LangString, Kind::Opaque};

/// After it come the eight bytes of a Packed term, or else a Value::TextHeader with its characters.
struct RecordHead {
  Form form = Form::Iri;
  std::uint8_t datatype = 0;
  std::uint8_t scale = 0;
  std::uint8_t unused = 0;
};

inline RecordHead head_of(const char* record) { return read_record<RecordHead>(record); }
inline const Value::TextHeader& text_of(const char* record) {
  return *reinterpret_cast<const Value::TextHeader*>(record + sizeof(RecordHead));
}

/// Both write into `room`. The second is for an Iri, Blank or String.
std::string_view record_of(const Value& term, std::string& room);
std::string_view record_of(Kind kind, std::string_view text, std::string& room);

std::string_view record_at(const char* start);
/// Both are for a record of their own form.
Value packed_term(const char* record);
Value parsed_term(const char* record);

inline bool is_in_place(const char* record) { return head_of(record).form != Form::Lexical; }
/// Borrowed from the record.
inline Value term_in_place(const char* record) {
  const auto form = static_cast<std::size_t>(head_of(record).form);
  return form < kinds_in_place.size() ? Value::borrowing(kinds_in_place[form], text_of(record))
                                      : packed_term(record);
}

/// Its entry in Table::TermHashes, but for the id.
Triple hash_entry(std::string_view record, TermId id = no_term);

}  // namespace rasqal_ext::storage::mapped
