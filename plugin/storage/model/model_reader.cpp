#include "plugin/storage/model/model_reader.h"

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
  if (traits_.holds_zero_characters || !term.is_bound()) return true;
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

Triple ModelReader::intern(const librdf_statement& statement) {
  return {redland::intern(terms_, statement.subject), redland::intern(terms_, statement.predicate),
          redland::intern(terms_, statement.object)};
}

}  // namespace rasqal_ext::storage
