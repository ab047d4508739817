#include "plugin/languages/shacl/shapes_graph.h"

#include <algorithm>
#include <utility>

#include "datatypes/vocabulary.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::languages::shacl {

namespace expected {
namespace {

template <Kind kind>
bool is_exactly(const Value& value) {
  return value.is(kind) && !value.is_derived();
}

}  // namespace

constexpr Expected anything{"any term", [](const Value&) { return true; }};
constexpr Expected iri{"an IRI", is_exactly<Kind::Iri>};
constexpr Expected resource{"an IRI or a blank node", [](const Value& value) { return value.is_resource(); }};
constexpr Expected literal{"a literal", [](const Value& value) { return value.is_literal(); }};
constexpr Expected iri_or_literal{"an IRI or a literal",
                                  [](const Value& value) { return !value.is(Kind::Blank); }};
constexpr Expected integer{"an xsd:integer", is_exactly<Kind::Integer>};
constexpr Expected boolean{"an xsd:boolean", is_exactly<Kind::Boolean>};
constexpr Expected true_or_false{"true or false", [](const Value& value) {
                                   return value.is(Kind::Boolean) && same_term(value, value.canonical());
                                 }};
constexpr Expected string{"a string", is_exactly<Kind::String>};
constexpr Expected text{"a string, with or without a language",
                        [](const Value& value) { return value.is_text() && !value.is_derived(); }};
constexpr Expected any_uri{"an xsd:anyURI", is_exactly<Kind::AnyUri>};

}  // namespace expected

namespace {

constexpr int levels_described = 3;
constexpr std::size_t most_items_described = 8;
constexpr int most_steps_to_an_owner = 1000;

Prefixes with_sh(Prefixes prefixes) {
  prefixes.emplace(prefixes.begin(), ns::sh.prefix, ns::sh.iri);
  return prefixes;
}

std::string in_sh(std::string_view property) { return std::string("sh:").append(property); }

/// The first few of so many items, with a separator between them.
std::string abridged(std::size_t count, const char* separator,
                     absl::FunctionRef<std::string(std::size_t)> item) {
  std::string text;
  for (std::size_t index = 0; index < std::min(count, most_items_described); ++index)
    text.append(index == 0 ? "" : separator).append(item(index));
  return count > most_items_described ? text + separator + "..." : text;
}

}  // namespace

ShapesGraph::ShapesGraph(std::shared_ptr<Graph> graph, Dictionary& terms, Prefixes prefixes,
                         ldscript::Warn warn)
    : graph_(std::move(graph)),
      terms_(terms),
      classes_(*graph_, terms),
      prefixes_(with_sh(std::move(prefixes)), [](std::string_view, std::string_view) { return true; }),
      warn_(std::move(warn)) {}

TermId ShapesGraph::sh(std::string_view name) const { return iri(ns::sh(name)); }

Terms ShapesGraph::objects(TermId subject, TermId predicate) const {
  Terms found;
  add_matches(*graph_, {subject, predicate, no_term}, 2, found);
  drop_repeats(found);
  return found;
}

Terms ShapesGraph::subjects(TermId predicate, TermId object) const {
  Terms found;
  add_matches(*graph_, {no_term, predicate, object}, 0, found);
  drop_repeats(found);
  return found;
}

Terms ShapesGraph::instances(std::string_view of_class) {
  Terms found;
  classes_.add_instances(sh(of_class), found);
  drop_repeats(found);
  return found;
}

Terms ShapesGraph::values(TermId node, std::string_view property, const Expected& rule) {
  Terms found = objects(node, sh(property));
  for (const TermId value : found) {
    if (!rule.admits(terms_[value]))
      refuse(node, in_sh(property) + " must be " + rule.what + ", not " + describe(value));
  }
  return found;
}

TermId ShapesGraph::at_most_one(TermId node, std::string_view property, const Expected& rule) {
  const Terms found = values(node, property, rule);
  if (found.size() > 1)
    refuse(node, in_sh(property) + " may have only one value, but has " + describe(found));
  return found.empty() ? no_term : found.front();
}

TermId ShapesGraph::exactly_one(TermId node, std::string_view property, const Expected& rule) {
  const TermId value = at_most_one(node, property, rule);
  if (value == no_term) refuse(node, "it lacks " + in_sh(property));
  return value;
}

bool ShapesGraph::is_deactivated(TermId node) {
  return is_true(at_most_one(node, "deactivated", expected::true_or_false));
}

std::optional<Terms> ShapesGraph::list_at(TermId head) const {
  const TermId first = iri(ns::rdf("first"));
  const TermId rest = iri(ns::rdf("rest"));
  const TermId nil = iri(ns::rdf("nil"));
  Terms items;
  absl::flat_hash_set<TermId> passed;
  for (TermId cell = head; passed.insert(cell).second;) {
    const Terms item = objects(cell, first);
    const Terms next = objects(cell, rest);
    if (cell == nil && item.empty() && next.empty()) return items;
    if (cell == nil || item.size() != 1 || next.size() != 1) break;
    items.push_back(item.front());
    cell = next.front();
  }
  return std::nullopt;
}

Terms ShapesGraph::members(TermId node, std::string_view property, TermId list, const Expected& rule) {
  std::optional<Terms> items = list_at(list);
  if (!items)
    refuse(node, in_sh(property) + " needs a well-formed list, which " + describe(list) + " is not");
  for (const TermId item : *items) {
    if (!rule.admits(terms_[item]))
      refuse(node, "each member of " + in_sh(property) + " must be " + rule.what + ", not " + describe(item));
  }
  return *std::move(items);
}

std::string ShapesGraph::shorten(const Value& term) {
  if (term.is(Kind::Iri)) return prefixes_.shorten(term.text()).value_or(to_turtle(term));
  std::string text = to_turtle(term);
  if (term.is_literal() && text.ends_with('>'))
    text.replace(text.rfind('<'), std::string::npos, shorten(Value::iri(term.datatype_iri())));
  return documents::excerpt(text);
}

std::string ShapesGraph::describe(TermId term, int depth) {
  if (!terms_[term].is(Kind::Blank)) return shorten(terms_[term]);
  if (depth == 0) return "[ ... ]";
  if (const std::optional<Terms> items = list_at(term)) {
    const auto item = [&](std::size_t index) { return describe((*items)[index], depth - 1); };
    return "( " + abridged(items->size(), " ", item) + " )";
  }
  std::vector<Triple> triples = triples_of(*graph_, {term, no_term, no_term});
  // Stores differ in their orders, and the path says most.
  std::ranges::sort(triples, {}, [&, path = sh("path")](const Triple& triple) {
    return std::pair(triple[1] != path, terms_[triple[1]].lexical());
  });
  const auto statement = [&](std::size_t index) {
    return describe(triples[index][1], 0) + " " + describe(triples[index][2], depth - 1);
  };
  return triples.empty() ? "[]" : "[ " + abridged(triples.size(), " ; ", statement) + " ]";
}

std::string ShapesGraph::describe(TermId term) {
  return documents::excerpt(describe(term, levels_described));
}

std::string ShapesGraph::describe(const Terms& terms) {
  if (terms.empty()) return "()";
  return abridged(terms.size(), ", ", [&](std::size_t index) { return describe(terms[index]); });
}

std::string ShapesGraph::locate(TermId node) {
  if (!terms_[node].is(Kind::Blank)) return to_turtle(terms_[node]);
  TermId owner = node;
  for (int step = 0; step < most_steps_to_an_owner; ++step) {
    const Terms above = subjects(no_term, owner);
    if (above.empty()) break;
    owner = above.front();
    if (terms_[owner].is(Kind::Iri)) return describe(node) + " in " + locate(owner);
  }
  return describe(node);
}

void ShapesGraph::refuse(TermId node, const std::string& why) {
  throw Failure(locate(node) + " is ill-formed: " + why);
}

}  // namespace rasqal_ext::languages::shacl
