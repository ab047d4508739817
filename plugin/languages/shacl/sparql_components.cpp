#include "plugin/languages/shacl/sparql_components.h"

#include <algorithm>
#include <array>
#include <ranges>
#include <utility>

#include "datatypes/lexical.h"
#include "datatypes/string_types.h"
#include "datatypes/vocabulary.h"
#include "plugin/languages/shacl/constraint_query.h"
#include "plugin/languages/shacl/prebinding.h"
#include "plugin/languages/shacl/validator.h"

namespace rasqal_ext::languages::shacl {
namespace {

using algebra::IdRow;
using Form = ConstraintQuery::Form;
using Names = std::vector<std::string>;

constexpr auto reserved_names =
    std::to_array<std::string_view>({"this", "shapesGraph", "currentShape", "path", "PATH", "value"});

/// What a variable stands for; `no_term` if for nothing.
using Lookup = absl::FunctionRef<TermId(std::string_view variable)>;

TermId value_in(const Names& names, IdRow row, std::string_view variable) {
  const auto found = std::ranges::find(names, variable);
  return found != names.end() ? row[static_cast<std::size_t>(found - names.begin())] : no_term;
}

/// Puts values in the place of `{?name}` and `{$name}`.
TermId filled_in(TermId message, Dictionary& terms, Lookup lookup) {
  const Value source = terms[message];
  std::string_view rest = source.text();
  std::string text;
  for (std::size_t open = 0; (open = rest.find('{', open)) != std::string_view::npos;) {
    const std::size_t close = rest.find_first_of("{}", open + 1);
    if (close == std::string_view::npos) break;
    const bool is_block = rest[close] == '}' && (rest[open + 1] == '?' || rest[open + 1] == '$');
    const Value value = terms[is_block ? lookup(rest.substr(open + 2, close - open - 2)) : no_term];
    if (!value.is_bound()) {
      open = close;
      continue;
    }
    text.append(rest.substr(0, std::exchange(open, 0))).append(value.is(Kind::Blank) ? "_:" : "");
    value.append_lexical(text);
    rest.remove_prefix(close + 1);
  }
  if (rest.size() == source.text().size()) return message;
  return terms.intern(Value::lang_string(text.append(rest), source.language()));
}

/// The pre-bound variables, of which the first two or three are set for each run.
Names prebound(Form form, const Names& parameters) {
  Names names{"this", current_shape_variable};
  if (form == Form::Ask) names.emplace_back("value");
  names.insert(names.end(), parameters.begin(), parameters.end());
  return names;
}

/// Runs a query, and turns what it finds into results.
struct QueryCheck {
  Form form;
  Names variables;
  Terms parameter_values;
  Terms messages;
  /// Names the query.
  std::string origin;
  std::shared_ptr<const ConstraintQuery> query;

  void operator()(Focus& focus) const {
    engine::Nodes arguments{focus.node, focus.shape.node};
    if (form == Form::Ask) arguments.push_back(no_term);
    arguments.insert(arguments.end(), parameter_values.begin(), parameter_values.end());
    if (form == Form::Select) {
      return query->select(focus.validator.execution, arguments, [&](IdRow row) {
        fail(focus, arguments, row);
        return !focus.is_settled();
      });
    }
    for (const TermId value : focus.values) {
      arguments[2] = value;
      if (!query->ask(focus.validator.execution, arguments)) fail(focus, arguments, {});
      if (focus.is_settled()) return;
    }
  }

  void fail(Focus& focus, IdRow arguments, IdRow row) const {
    Dictionary& terms = focus.validator.terms;
    const auto lookup = [&](std::string_view variable) {
      const TermId selected = value_in(query->columns(), row, variable);
      return selected != no_term ? selected : value_in(variables, arguments, variable);
    };
    const Value failure = terms[value_in(query->columns(), row, "failure")];
    if (failure.is(Kind::Boolean) && failure.truth())
      throw Failure(origin + " reports a failure for the focus node " + to_turtle(terms[focus.node]));
    Terms filled;
    if (const TermId own = value_in(query->columns(), row, "message"); own != no_term) {
      filled.push_back(own);
    } else {
      for (const TermId message : messages) filled.push_back(filled_in(message, terms, lookup));
      drop_repeats(filled);
    }
    const TermId value = lookup("value");
    const TermId path = lookup("path");
    focus.fail(value != no_term || focus.shape.path ? value : focus.node,
               terms[path].is(Kind::Iri) ? path : no_term, std::move(filled));
  }
};

/// `check` lacks only what comes of the query in `holder`. The first of `speakers` with messages gives them.
Constraint query_constraint(ShapesGraph& graph, const Compilers& compilers, const Shape& shape, TermId holder,
                            std::initializer_list<TermId> speakers, QueryCheck check) {
  for (const TermId speaker : std::views::reverse(speakers)) {
    if (Terms messages = graph.values(speaker, "message", expected::text); !messages.empty())
      check.messages = std::move(messages);
  }
  check.origin = graph.locate(holder);
  check.query =
      std::make_shared<ConstraintQuery>(graph, compilers, holder, check.form, check.variables, shape);
  return {.check = std::move(check), .reads_much = true};
}

/// The longest name at the end of an IRI that does not follow its first colon.
std::string local_name(std::string_view iri) {
  const std::size_t separator = iri.find_last_of("#/:");
  std::size_t start = separator + (separator == iri.find(':') ? 2 : 1);
  while (start < iri.size() && !is_colonless_name(iri.substr(start))) ++start;
  return std::string(iri.substr(std::min(start, iri.size())));
}

template <class Parameters>
Names names_of(const Parameters& parameters) {
  Names names;
  for (const auto& parameter : parameters) names.push_back(parameter.name);
  return names;
}

}  // namespace

SparqlComponents::SparqlComponents(ShapesGraph& graph, const Compilers& compilers)
    : graph_(graph), compilers_(compilers) {
  for (const TermId node : graph.instances("ConstraintComponent")) {
    if (!graph.terms()[node].is(Kind::Iri)) graph.refuse(node, "a constraint component must be an IRI");
    // A copy of SHACL's own vocabulary declares the components that are built in.
    if (!graph.terms()[node].text().starts_with(ns::sh.iri)) components_.push_back(read_component(node));
  }
}

SparqlComponents::Parameter SparqlComponents::read_parameter(TermId declaration) const {
  const TermId property = graph_.exactly_one(declaration, "path", expected::iri);
  const std::string name = local_name(graph_.terms()[property].text());
  if (name.empty() || name.find_first_of("-.") != std::string::npos)
    graph_.refuse(declaration, "the end of its sh:path must be the name of a SPARQL variable");
  if (std::ranges::count(reserved_names, name) != 0)
    graph_.refuse(declaration, "a parameter cannot have the name '" + name + "'");
  return {declaration, property, name,
          graph_.is_true(graph_.at_most_one(declaration, "optional", expected::boolean))};
}

SparqlComponents::Component SparqlComponents::read_component(TermId node) const {
  Component component{node};
  for (const TermId declaration : graph_.values(node, "parameter", expected::resource)) {
    Parameter parameter = read_parameter(declaration);
    if (std::ranges::count(component.parameters, parameter.name, &Parameter::name) != 0)
      graph_.refuse(node, "two of its parameters have the name '" + parameter.name + "'");
    component.parameters.push_back(std::move(parameter));
  }
  if (std::ranges::all_of(component.parameters, &Parameter::is_optional))
    graph_.refuse(node, "a constraint component needs a sh:parameter that is not optional");
  graph_.values(node, "labelTemplate", expected::text);

  const Shape any_shape{node, syntax::Path{syntax::Path::Step::Link, Value::iri(ns::rdf("value"))}};
  for (const std::string_view property : {"validator", "nodeValidator", "propertyValidator"}) {
    const Form form = property == "validator" ? Form::Ask : Form::Select;
    for (const TermId validator : validators(node, property)) {
      const ConstraintQuery checked(graph_, compilers_, validator, form,
                                    prebound(form, names_of(component.parameters)), any_shape);
    }
  }
  return component;
}

Terms SparqlComponents::validators(TermId component, std::string_view property) const {
  Terms found = graph_.values(component, property, expected::resource);
  std::erase_if(found, [&](TermId validator) {
    return !graph_.objects(validator, graph_.sh("jsFunctionName")).empty();
  });
  return found;
}

Terms SparqlComponents::parameters() const {
  Terms properties{graph_.sh("sparql")};
  for (const Component& component : components_) {
    for (const Parameter& parameter : component.parameters) properties.push_back(parameter.property);
  }
  return properties;
}

void SparqlComponents::add_constraints(Shapes& shapes, Shape& shape) const {
  for (const TermId source : graph_.values(shape.node, "sparql", expected::resource)) {
    Constraint constraint = query_constraint(graph_, compilers_, shape, source, {source, shape.node},
                                             {Form::Select, prebound(Form::Select, {})});
    const bool is_named = graph_.terms()[source].is(Kind::Iri);
    constraint.demand = is_named ? "must satisfy " + graph_.describe(source)
                                 : "must satisfy the SPARQL constraint of " + graph_.describe(shape.node);
    constraint.component = graph_.sh("SPARQLConstraintComponent");
    constraint.source = source;
    if (!graph_.is_deactivated(source)) shape.constraints.push_back(std::move(constraint));
  }
  for (const Component& component : components_) add_uses(component, shapes, shape);
}

void SparqlComponents::add_uses(const Component& component, Shapes& shapes, Shape& shape) const {
  std::vector<Terms> given;
  for (const Parameter& parameter : component.parameters) {
    given.push_back(graph_.objects(shape.node, parameter.property));
    if (given.back().empty() && !parameter.is_optional) return;
  }
  for (const Parameter& parameter : component.parameters)
    shapes.parameter_uses.push_back({shape.node, &shapes.declare(parameter.declaration)});
  if (given.size() == 1) {
    for (const TermId value : given.front()) add_use(component, {value}, shape);
    return;
  }
  Terms arguments;
  for (const Terms& values : given) {
    if (values.size() > 1) {
      graph_.refuse(shape.node, graph_.describe(component.parameters[arguments.size()].property) +
                                    " may have only one value, since its component has several parameters");
    }
    arguments.push_back(values.empty() ? no_term : values.front());
  }
  add_use(component, arguments, shape);
}

void SparqlComponents::add_use(const Component& component, const Terms& arguments, Shape& shape) const {
  const Terms selecting = validators(component.node, shape.path ? "propertyValidator" : "nodeValidator");
  const Form form = selecting.empty() ? Form::Ask : Form::Select;
  const Terms suitable = selecting.empty() ? validators(component.node, "validator") : selecting;
  if (suitable.empty()) {
    return graph_.warn(graph_.locate(component.node) + " has no SPARQL validator for a " +
                       (shape.path ? "property" : "node") + " shape, and is ignored in " +
                       graph_.locate(shape.node));
  }
  const Names names = names_of(component.parameters);
  Constraint constraint = query_constraint(graph_, compilers_, shape, suitable.front(),
                                           {shape.node, suitable.front(), component.node},
                                           {form, prebound(form, names), arguments});
  constraint.demand = "must satisfy";
  for (std::size_t index = 0; index < arguments.size(); ++index) {
    if (arguments[index] == no_term) continue;
    constraint.demand +=
        " " + graph_.describe(component.parameters[index].property) + " " + graph_.describe(arguments[index]);
  }
  if (const Terms labels = graph_.objects(component.node, graph_.sh("labelTemplate")); !labels.empty()) {
    const auto lookup = [&](std::string_view variable) { return value_in(names, arguments, variable); };
    constraint.demand = graph_.terms()[filled_in(labels.front(), graph_.terms(), lookup)].lexical();
  }
  constraint.component = component.node;
  shape.constraints.push_back(std::move(constraint));
}

}  // namespace rasqal_ext::languages::shacl
