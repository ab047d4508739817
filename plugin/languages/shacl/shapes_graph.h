#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "datatypes/iri.h"
#include "ldscript/warn.h"
#include "plugin/documents/prefix_table.h"
#include "plugin/languages/shacl/classes.h"

namespace rasqal_ext::languages::shacl {

using Terms = std::vector<TermId>;

/// What a syntax rule asks of a property's values.
struct Expected {
  const char* what;
  bool (*admits)(const Value&);
};

namespace expected {
extern const Expected anything, iri, resource, literal, iri_or_literal, integer, boolean, true_or_false,
    string, text, any_uri;
}  // namespace expected

/// Reads a shapes graph by the syntax rules. Properties go by their local names in `sh:`.
class ShapesGraph {
 public:
  /// The prefixes shorten IRIs in messages.
  ShapesGraph(std::shared_ptr<Graph> graph, Dictionary& terms, Prefixes prefixes, ldscript::Warn warn);

  const std::shared_ptr<Graph>& graph() const { return graph_; }
  Dictionary& terms() const { return terms_; }
  TermId iri(std::string_view text) const { return terms_.intern(Kind::Iri, text); }
  TermId sh(std::string_view name) const;

  /// Each once. `no_term` stands for any.
  Terms objects(TermId subject, TermId predicate) const;
  Terms subjects(TermId predicate, TermId object = no_term) const;
  Terms instances(std::string_view of_class);
  bool is_instance(TermId node, TermId of_class) { return classes_.is_instance(node, of_class); }

  /// These refuse the node if it breaks the rule. An absent value is `no_term`.
  Terms values(TermId node, std::string_view property, const Expected& rule);
  TermId at_most_one(TermId node, std::string_view property, const Expected& rule);
  TermId exactly_one(TermId node, std::string_view property, const Expected& rule);
  /// Of a list in the node's property.
  Terms members(TermId node, std::string_view property, TermId list, const Expected& rule);
  bool is_deactivated(TermId node);
  /// As a term: `"1"^^xsd:boolean` switches nothing on.
  bool is_true(TermId value) const { return value == terms_.intern(Value::boolean(true)); }

  /// A term in short Turtle, with the start of what the graph says of a blank node.
  std::string describe(TermId term);
  std::string describe(const Terms& terms);
  std::string shorten(const Value& term);
  /// An IRI in full, or a blank node with the IRI under which it lies.
  std::string locate(TermId node);

  [[noreturn]] void refuse(TermId node, const std::string& why);
  void warn(const std::string& message) const { warn_(message, {}); }

 private:
  /// Empty unless it is a well-formed list.
  std::optional<Terms> list_at(TermId head) const;
  std::string describe(TermId term, int depth);

  std::shared_ptr<Graph> graph_;
  Dictionary& terms_;
  Classes classes_;
  documents::PrefixTable prefixes_;
  ldscript::Warn warn_;
};

}  // namespace rasqal_ext::languages::shacl
