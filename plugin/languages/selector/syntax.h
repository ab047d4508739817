#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/lexical.h"
#include "datatypes/value.h"
#include "plugin/languages/shared/scanner.h"

/// The syntax tree of selector expressions. Prefixed names are expanded.
namespace rasqal_ext::languages::selector {

/// A test or an adaptation.
struct Call {
  std::string name;
  Value argument;  ///< an IRI, a string or an integer; unbound when there is none
  Site site;
};

struct SortKey;

struct Step {
  Value property;
  bool is_inverse = false;
  std::vector<Call> tests;
  std::vector<SortKey> keys;
  std::optional<std::uint64_t> subscript;
  Site site;
};

struct Branch {
  std::vector<Step> steps;
  std::optional<Call> adaptation;
};

struct SortKey {
  Branch branch;
  bool is_reversed = false;
  Site site;
};

struct Query {
  Prologue prologue;
  Value start;
  std::vector<Branch> branches;
};

/// Where the start node comes from.
enum class Start { InText, FromCaller };

const Prefixes& predeclared_prefixes();
constexpr bool is_name_character(char c) { return is_ascii_alphanumeric(c) || c == '_' || c == '-'; }

/// `prefixes` add to the predeclared ones. A mistake throws a Failure with its place.
Query parse(std::string_view text, std::string_view base_iri = {}, Start start = Start::InText,
            const Prefixes& prefixes = {});

}  // namespace rasqal_ext::languages::selector
