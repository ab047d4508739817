#include "plugin/languages/shacl/unsupported.h"

#include <algorithm>
#include <array>

#include "datatypes/vocabulary.h"

namespace rasqal_ext::languages::shacl {
namespace {

struct Feature {
  std::string_view name;
  const char* what;
  bool is_class = false;
};

constexpr auto features = std::to_array<Feature>({
    {"rule", "rules"},
    {"values", "rules"},
    {"target", "SPARQL-based targets and other custom targets"},
    {"expression", "node expressions"},
    {"resultAnnotation", "result annotations"},
    {"js", "JavaScript constraints"},
    {"jsFunctionName", "JavaScript functions"},
    {"SPARQLFunction", "SHACL functions", true},
});

/// Beside parameters and targets. A shape may be its own SPARQL constraint, or a component.
constexpr auto known_properties = std::to_array<std::string_view>({"path",
                                                                   "severity",
                                                                   "message",
                                                                   "deactivated",
                                                                   "name",
                                                                   "description",
                                                                   "order",
                                                                   "group",
                                                                   "defaultValue",
                                                                   "optional",
                                                                   "select",
                                                                   "ask",
                                                                   "prefixes",
                                                                   "declare",
                                                                   "parameter",
                                                                   "labelTemplate",
                                                                   "validator",
                                                                   "nodeValidator",
                                                                   "propertyValidator",
                                                                   "entailment",
                                                                   "shapesGraph",
                                                                   "suggestedShapesGraph"});

constexpr std::string_view simple_entailment = "http://www.w3.org/ns/entailment/Simple";

}  // namespace

void report_unsupported_features(ShapesGraph& graph) {
  Dictionary& terms = graph.terms();
  for (const TermId node : graph.subjects(graph.sh("entailment"))) {
    for (const TermId regime : graph.values(node, "entailment", expected::iri)) {
      if (terms[regime].text() == simple_entailment) continue;
      throw Failure("the shapes graph asks for sh:entailment " + graph.locate(regime) +
                    ", which is not supported; add the inferred triples to the data instead");
    }
  }
  for (const auto& [name, what, is_class] : features) {
    const Terms users = is_class ? graph.instances(name) : graph.subjects(graph.sh(name));
    if (users.empty()) continue;
    graph.warn(std::string(what) + " are not supported, so sh:" + std::string(name) + " is ignored in " +
               graph.locate(users.front()) +
               (users.size() > 1 ? " and " + std::to_string(users.size() - 1) + " more" : ""));
  }
  for (const TermId imported : graph.objects(no_term, graph.iri(ns::owl("imports")))) {
    const bool is_here = graph.graph()->has_match({imported, no_term, no_term});
    if (is_here || imported == graph.sh("")) continue;
    graph.warn("owl:imports " + graph.locate(imported) + " is not followed; add what it holds to the shapes");
  }
}

void report_unknown_properties(ShapesGraph& graph, TermId shape, const Terms& parameters_and_targets) {
  Terms properties;
  add_matches(*graph.graph(), {shape, no_term, no_term}, 1, properties);
  drop_repeats(properties);
  for (const TermId property : properties) {
    const std::string iri = graph.terms()[property].lexical();
    if (!iri.starts_with(ns::sh.iri) || std::ranges::count(parameters_and_targets, property) != 0) continue;
    const std::string name = iri.substr(ns::sh.iri.size());
    if (std::ranges::count(known_properties, name) + std::ranges::count(features, name, &Feature::name) == 0)
      graph.warn("sh:" + name + " is not known, and is ignored in " + graph.locate(shape));
  }
}

}  // namespace rasqal_ext::languages::shacl
