#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "plugin/redland/private_world.h"

namespace rasqal_ext::documents::raptor {

/// Stands between libxml2 and Raptor's RDF/XML parser, and knows what that parser forgets: the language of
/// a property attribute, the spaces in its value, the column of an error, and RFC 3986.
class XmlScope {
 public:
  /// For a parser that has had its first bytes. `user_data` is that of its statement handler.
  XmlScope(redland::PrivateWorld& private_world, raptor_parser* parser, const void* user_data,
           std::string base_iri);
  XmlScope(const XmlScope&) = delete;
  XmlScope& operator=(const XmlScope&) = delete;

  /// These three are for the terms of the statement that Raptor is giving now.
  std::string_view language() const { return languages_.back().value; }
  std::string_view true_iri(std::string_view iri) const;
  std::string_view true_text(std::string_view predicate, std::string_view text) const;

  /// Where the first error was seen, if it was not one of libxml2's own.
  const std::optional<Place>& place_of_error() const { return place_of_error_; }

 private:
  using Name = const unsigned char*;

  /// What an attribute declares for its element and all within.
  struct Declaration {
    std::size_t depth;
    std::string name;
    std::string value;
  };

  template <class Event>
  static void relay(void* sax, Event event);
  void enter(Name* attributes);
  void read_declaration(std::string_view name, Name& value);
  void read_attribute(std::string_view name, Name& value);
  void leave();
  bool is_rdf_prefix(std::string_view prefix) const;
  void remember_id(const std::string& id);

  redland::PrivateWorld& private_world_;
  void (*raptors_start_)(void*, Name, Name*);
  void (*raptors_end_)(void*, Name);
  void (*raptors_text_)(void*, Name, int);
  std::size_t depth_ = 0;
  /// Of the element whose content is an XML literal; 0 outside one.
  std::size_t literal_depth_ = 0;
  std::vector<Declaration> bases_;
  std::vector<Declaration> languages_{{}};
  std::vector<Declaration> prefixes_;
  /// The IRIs that Raptor makes of an rdf:ID, where they are not the true ones.
  std::vector<Declaration> ids_;
  /// The latest element's attributes whose spaces Raptor collapses, by their local names.
  std::vector<std::pair<std::string, std::string>> spaced_;
  std::optional<Place> place_of_error_;
};

}  // namespace rasqal_ext::documents::raptor
