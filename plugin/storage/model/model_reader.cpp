#include "plugin/storage/model/model_reader.h"

#include <algorithm>
#include <string>

#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::storage {

ModelReader::ModelReader(librdf_model* model, const StoreTraits& traits, const char* type)
    : world_(librdf_storage_get_world(librdf_model_get_storage(model))),
      type_(type != nullptr ? type : redland::fields(librdf_model_get_storage(model)).factory->name),
      traits_(traits),
      has_contexts_(librdf_model_supports_contexts(model) != 0) {
  redland::librdf_model_add_reference(model);
  model_.reset(model);
}

bool ModelReader::can_hold_characters_of(const Value& term) const {
  if (traits_.holds_zero_characters || !term.is_bound() || term.is_numeric() || term.is_moment()) return true;
  return term.is_resource() || term.is_text() ? term.text().find('\0') == std::string_view::npos
                                              : term.lexical().find('\0') == std::string::npos;
}

void ModelReader::require_storable(const Value& term, const char* other_reason) const {
  constexpr std::size_t longest_tag = 255, most_shown = 200;
  const char* reason = other_reason;
  if (!can_hold_characters_of(term)) reason = "it has a zero character";
  if (term.language().size() > longest_tag) reason = "its language tag is too long";
  if ((term.is_resource() ? term.text() : term.datatype_iri()).size() > traits_.longest_name)
    reason = "it is too long";
  if (term.is(Kind::Iri) && term.text().empty()) reason = "it is empty";
  if (reason != nullptr) {
    throw Failure("the " + std::string(type_) + " store cannot hold " +
                  to_turtle(term).substr(0, most_shown) + ": " + reason);
  }
}

Triple ModelReader::widened(const Triple& pattern) const {
  // With the rest known, reading the objects is as quick, and finds every spelling in one go.
  const bool reads_objects = pattern[0] != no_term && pattern[1] != no_term &&
                             (traits_.scans_for_whole_triples || terms_[pattern[2]].is_text());
  return {pattern[0], pattern[1], reads_objects ? no_term : pattern[2]};
}

bool ModelReader::needs_scan(const Triple& pattern) const {
  const auto open_positions = std::ranges::count(pattern, no_term);
  switch (traits_.index) {
    case StoreTraits::Index::TwoTerms: return open_positions > 1;
    case StoreTraits::Index::Subject: return pattern[0] == no_term;
    case StoreTraits::Index::AnyTerm: return open_positions == 3;
    default: return true;
  }
}

Triple ModelReader::intern(const librdf_statement& statement) {
  return {redland::intern(terms_, statement.subject), redland::intern(terms_, statement.predicate),
          redland::intern(terms_, statement.object)};
}

}  // namespace rasqal_ext::storage
