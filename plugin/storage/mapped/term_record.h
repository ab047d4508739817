#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "datatypes/graph/graph.h"

/// A term as the store writes it. Two terms are the same if their records are. A record's size and its place
/// in memory are multiples of four.
namespace rasqal_ext::storage::mapped {

/// Both write into `room`. The second is for an Iri, Blank or String.
std::string_view record_of(const Value& term, std::string& room);
std::string_view record_of(Kind kind, std::string_view text, std::string& room);

std::string_view record_at(const char* start);
/// The term, borrowed from its record. Unbound if it has to be parsed.
Value term_in_place(const char* record);
Value parsed_term(const char* record);

/// Its entry in Table::TermHashes, but for the id.
Triple hash_entry(std::string_view record, TermId id = no_term);

}  // namespace rasqal_ext::storage::mapped
