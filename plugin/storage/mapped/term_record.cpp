#include "plugin/storage/mapped/term_record.h"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "datatypes/datatype.h"
#include "datatypes/failure.h"

namespace rasqal_ext::storage::mapped {
namespace {

/// A datatype's code is its place here, so the list only ever grows at its end.
// clang-format off
constexpr auto datatype_names = std::to_array<std::string_view>({
    "string", "boolean", "integer", "decimal", "float", "double", "anyURI", "dateTime", "date", "time",
    "gYearMonth", "gYear", "gMonthDay", "gMonth", "gDay", "yearMonthDuration", "dayTimeDuration", "duration",
    "hexBinary", "base64Binary", "XMLLiteral", "long", "int", "short", "byte", "unsignedLong", "unsignedInt",
    "unsignedShort", "unsignedByte", "nonNegativeInteger", "positiveInteger", "nonPositiveInteger",
    "negativeInteger", "normalizedString", "token", "language", "Name", "NCName", "NMTOKEN", "dateTimeStamp"});
// clang-format on

const auto& datatypes_by_code() {
  static const auto all = [] {
    std::array<const Datatype*, datatype_names.size()> datatypes{};
    std::ranges::transform(datatype_names, datatypes.begin(), [](std::string_view name) {
      return &*std::ranges::find(builtin_datatypes(), name, &Datatype::name);
    });
    return datatypes;
  }();
  return all;
}

std::uint8_t code_of(std::string_view builtin_iri) {
  const auto& all = datatypes_by_code();
  const auto* found =
      std::ranges::find(all, builtin_iri.data(), [](const Datatype* each) { return each->iri.data(); });
  check_invariant(found != all.end(), "each built-in datatype has a code");
  return static_cast<std::uint8_t>(found - all.begin());
}

std::size_t size_of_record(std::size_t characters) {
  return (sizeof(RecordHead) + sizeof(Value::TextHeader) + characters + 2 + 3) / 4 * 4;
}

std::string_view text_record(RecordHead head, std::string_view text, std::string_view suffix,
                             std::string& room) {
  const Value::TextHeader sizes{static_cast<std::uint32_t>(text.size()),
                                static_cast<std::uint32_t>(suffix.size())};
  const std::size_t size = size_of_record(text.size() + suffix.size());
  if (constexpr std::size_t longest = 1 << 30; size > longest)
    throw Failure("the mapped store cannot hold a term of over 1 GiB");
  if (room.size() < size) room.resize(size);
  char* next = std::ranges::copy(bytes_of(sizes), std::ranges::copy(bytes_of(head), room.data()).out).out;
  next += text.copy(next, text.size());
  *next++ = '\0';
  next += suffix.copy(next, suffix.size());
  std::fill(next, room.data() + size, '\0');
  return {room.data(), size};
}

Form form_in_place(Kind kind) {
  return static_cast<Form>(std::ranges::find(kinds_in_place, kind) - kinds_in_place.begin());
}

}  // namespace

std::string_view record_of(Kind kind, std::string_view text, std::string& room) {
  return text_record({form_in_place(kind)}, text, {}, room);
}

std::string_view record_of(const Value& term, std::string& room) {
  if (const Form form = form_in_place(term.kind()); form < Form::Lexical && !term.is_derived())
    return text_record({form}, term.text(), form == Form::Opaque ? term.datatype_iri() : term.language(),
                       room);
  const std::uint8_t datatype = code_of(term.datatype_iri());
  // NaN has many patterns of bits.
  if (term.on_heap() || (term.is_floating() && std::isnan(term.floating())))
    return text_record({Form::Lexical, datatype}, term.lexical(), {}, room);
  const auto [bits, scale] = term.packed();
  return room.assign(bytes_of(RecordHead{Form::Packed, datatype, scale})).append(bytes_of(bits));
}

std::string_view record_at(const char* start) {
  if (head_of(start).form == Form::Packed) return {start, sizeof(RecordHead) + sizeof(std::uint64_t)};
  return {start, size_of_record(std::size_t{text_of(start).size} + text_of(start).suffix_size)};
}

Value packed_term(const char* record) {
  const RecordHead head = head_of(record);
  const auto bits = read_record<std::uint64_t>(record + sizeof head);
  return Value::unpacked(*datatypes_by_code().at(head.datatype), {bits, head.scale});
}

Value parsed_term(const char* record) {
  return Value::literal(text_of(record).text(), *datatypes_by_code().at(head_of(record).datatype));
}

/// No part may be `no_term`, which would match anything.
Triple hash_entry(std::string_view record, TermId id) {
  const std::uint64_t hash = XXH3_64bits(record.data(), record.size());
  return {static_cast<TermId>(hash >> 48) + 1, static_cast<TermId>(hash) | 1, id};
}

}  // namespace rasqal_ext::storage::mapped
