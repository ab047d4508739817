#include "ldscript/library/spin.h"

#include <algorithm>
#include <array>
#include <map>

#include "ldscript/library/graph_builder.h"
#include "ldscript/syntax/expression.h"
#include "ldscript/syntax/lexer.h"

namespace rasqal_ext::ldscript {
namespace {

using namespace syntax;
using namespace std::string_view_literals;

// Each is in the order of its enumeration.
constexpr std::array query_classes{"Select"sv, "Construct"sv, "Describe"sv, "Ask"sv};
constexpr std::array aggregate_classes{"Count"sv, "Sum"sv,    "Min"sv,        "Max"sv,
                                       "Avg"sv,   "Sample"sv, "GroupConcat"sv};
constexpr std::array action_classes{"Load"sv, "Clear"sv, "Drop"sv, "Create"sv};
constexpr std::array form_functions{"and"sv,   "or"sv, "if"sv,         "coalesce"sv,
                                    "bound"sv, "in"sv, "unaryMinus"sv, "unaryPlus"sv};
/// The built-ins that SPIN does not spell in lower case.
constexpr std::array mixed_case{"isIRI"sv,     "isURI"sv,    "isBlank"sv,    "isLiteral"sv,
                                "isNumeric"sv, "sameTerm"sv, "langMatches"sv};

[[noreturn]] void refuse() { throw Failure("xt:spin: LDScript's extensions of SPARQL are not supported"); }

std::string_view name_of(auto enumerator, const auto& names) {
  if (static_cast<std::size_t>(enumerator) >= names.size()) refuse();
  return names[static_cast<std::size_t>(enumerator)];
}

class SpinWriter : public GraphBuilder {
 public:
  SpinWriter(Context& context, std::string_view declared_base)
      : GraphBuilder(context, ns::sp), budget_(context.budget()), declared_base_(declared_base) {}

  Value write(const Query& query) {
    for (const Aggregate& aggregate : query.aggregates) unnamed_[aggregate.variable] = write(aggregate);
    Value root = node(name_of(query.form, query_classes));
    flag(root, "distinct", query.distinct);
    flag(root, "reduced", query.reduced);
    if (!query.wildcard) add_list(root, "resultVariables", query.projection);
    if (!query.wildcard) add_list(root, "resultNodes", query.described);
    add_list(root, "templates", query.construct_template);
    add_dataset(root, query.dataset, "from");
    add(root, "where", write(query.where));
    add_list(root, "groupBy", query.group_by);
    add_list(root, "having", query.having);
    add_list(root, "orderBy", query.order_by);
    if (query.limit) add(root, "limit", Value::literal(std::to_string(*query.limit), ns::xsd("long")));
    if (query.offset) add(root, "offset", Value::literal(std::to_string(*query.offset), ns::xsd("long")));
    if (query.values) add(root, "values", write(*query.values));
    return root;
  }

  Value write(const Update& update) {
    std::vector<Value> operations;
    for (const auto& operation : update.operations) {
      operations.push_back(write(operation));
      unnamed_.clear();  // a label in the next operation is another blank node
    }
    return operations.size() == 1 ? operations[0] : collection(operations);
  }

  Value write(std::monostate) { refuse(); }
  Value write(const Template&) { refuse(); }

  template <class... Alternatives>
  Value write(const std::variant<Alternatives...>& any) {
    budget_.check_stack();
    return std::visit([&](const auto& alternative) { return this->write(alternative); }, any);
  }

 private:
  template <class Part>
  Value list_of(const std::vector<Part>& parts) {
    std::vector<Value> items;
    items.reserve(parts.size());
    for (const Part& part : parts) items.push_back(write(part));
    return collection(items);
  }
  template <class Part>
  void add_list(const Value& subject, std::string_view property, const std::vector<Part>& parts) {
    if (!parts.empty()) add(subject, property, list_of(parts));
  }
  void flag(const Value& subject, std::string_view property, bool is_set) {
    if (is_set) add(subject, property, Value::boolean(true));
  }
  /// A node of a class, or of none if `type` is empty.
  Value with(std::string_view type, std::initializer_list<std::pair<std::string_view, Value>> properties) {
    Value made = type.empty() ? node() : node(type);
    for (const auto& [property, object] : properties) add(made, property, object);
    return made;
  }
  void add_dataset(const Value& subject, const DatasetClause& dataset, const std::string& property) {
    for (const Value& graph : dataset.default_graphs) add(subject, property, graph);
    for (const Value& graph : dataset.named_graphs) add(subject, property + "Named", graph);
  }

  Value variable(const std::string& name) {
    const bool is_named = !name.starts_with('#');
    Value& known = (is_named ? variables_ : unnamed_)[name];
    if (!known.is_bound()) known = is_named ? with("", {{"varName", Value::string(name)}}) : node();
    return known;
  }
  Value write(const Value& constant) { return constant.is_bound() ? constant : term("undef"); }
  Value write(const std::string& name) { return Value::string(name); }
  Value write(const std::vector<Value>& row) { return list_of(row); }
  Value write(const Term& part) {
    if (part.constant.is(Kind::Blank)) return variable("#" + std::string(part.constant.text()));
    return part.is_variable() ? variable(part.variable) : part.constant;
  }

  Value write(const Binding& binding) {
    if (!binding.expression) return variable(binding.variable);
    if (binding.variable.starts_with('#')) return write(binding.expression);
    return with("",
                {{"varName", Value::string(binding.variable)}, {"expression", write(binding.expression)}});
  }
  Value write(const OrderKey& key) {
    return with(key.descending ? "Desc" : "Asc", {{"expression", write(key.expression)}});
  }
  Value write(const Aggregate& aggregate) {
    Value made = node(name_of(aggregate.function, aggregate_classes));
    flag(made, "distinct", aggregate.distinct);
    if (aggregate.argument) add(made, "expression", write(aggregate.argument));
    if (aggregate.function == Aggregate::Function::GroupConcat)
      add(made, "separator", write(aggregate.separator));
    return made;
  }

  // Updates.
  Value write(const QuadTemplate& quad) {
    Value triple = write(TriplePattern{quad.subject, quad.predicate, quad.object});
    if (!quad.graph) return triple;
    return with("NamedGraph",
                {{"graphNameNode", write(*quad.graph)}, {"elements", collection({&triple, 1})}});
  }
  Value write(const Modify& modify) {
    Value made = node("Modify");
    if (modify.with) add(made, "with", *modify.with);
    add_list(made, "deletePattern", modify.deletions);
    add_list(made, "insertPattern", modify.insertions);
    add_dataset(made, modify.dataset, "using");
    add(made, "where", write(modify.where));
    return made;
  }
  Value write(const ManageGraphs& operation) {
    if (operation.action >= ManageGraphs::Action::Add)
      throw Failure("xt:spin: ADD, MOVE and COPY are not supported");
    Value made = node(name_of(operation.action, action_classes));
    const GraphTarget& target = operation.target;
    const bool loads = operation.action == ManageGraphs::Action::Load;
    flag(made, "silent", operation.silent);
    if (loads) add(made, "document", operation.document);
    if (target.scope == GraphTarget::Scope::Graph) add(made, loads ? "into" : "graphIRI", target.name);
    flag(made, "default", !loads && target.scope == GraphTarget::Scope::Default);
    flag(made, "named", target.scope == GraphTarget::Scope::Named);
    flag(made, "all", target.scope == GraphTarget::Scope::All);
    return made;
  }

  // Graph patterns.
  Value write(const Group& group) {
    std::vector<Value> items;
    for (const Element& element : group.elements) {
      if (const auto* triples = std::get_if<Triples>(&element)) {
        for (const TriplePattern& triple : triples->patterns) items.push_back(write(triple));
      } else {
        items.push_back(write(element));
      }
    }
    return collection(items);
  }
  Value write(const TriplePattern& triple) {
    if (!triple.path_variable.empty()) refuse();
    Value made = with(triple.path ? "TriplePath" : "",
                      {{"subject", write(triple.subject)}, {"object", write(triple.object)}});
    add(made, triple.path ? "path" : "predicate",
        triple.path ? write(*triple.path) : write(triple.predicate));
    return made;
  }
  Value write(const Path& path) {
    using enum Path::Step;
    budget_.check_stack();
    if (path.step == Link) return path.iri;
    if (path.step == Negated) throw Failure("xt:spin: negated property sets are not supported");
    Value made = write(path.parts[0]);
    if (path.step == Inverse) return with("ReversePath", {{"subPath", made}});
    if (path.parts.size() == 1) {
      constexpr int unlimited = -2;
      return with("ModPath", {{"subPath", made},
                              {"modMin", Value::integer(path.step == OneOrMore ? 1 : 0)},
                              {"modMax", Value::integer(path.step == ZeroOrOne ? 1 : unlimited)}});
    }
    for (std::size_t i = 1; i < path.parts.size(); ++i) {
      made = with(path.step == Path::Step::Sequence ? "SeqPath" : "AltPath",
                  {{"path1", made}, {"path2", write(path.parts[i])}});
    }
    return made;
  }
  Value write(const Triples& triples) { return list_of(triples.patterns); }
  Value write(const Filter& filter) { return with("Filter", {{"expression", write(filter.condition)}}); }
  Value write(const Optional& optional) { return with("Optional", {{"elements", write(optional.group)}}); }
  Value write(const Minus& minus) { return with("Minus", {{"elements", write(minus.group)}}); }
  Value write(const SubSelect& select) { return with("SubQuery", {{"query", write(*select.query)}}); }
  Value write(const Bind& bind) {
    return with("Bind", {{"variable", variable(bind.variable)}, {"expression", write(bind.expression)}});
  }
  Value write(const Union& choice) {
    return choice.branches.size() == 1 ? write(choice.branches[0])
                                       : with("Union", {{"elements", list_of(choice.branches)}});
  }
  Value write(const InGraph& graph) {
    return with("NamedGraph", {{"graphNameNode", write(graph.name)}, {"elements", write(graph.group)}});
  }
  Value write(const Service& service) {
    Value made =
        with("Service", {{"serviceURI", write(service.endpoint)}, {"elements", write(service.group)}});
    flag(made, "silent", service.silent);
    return made;
  }
  Value write(const Values& values) {
    return with("Values", {{"varNames", list_of(values.variables)}, {"bindings", list_of(values.rows)}});
  }

  // Expressions.
  Value apply(const Value& function, const std::vector<Value>& arguments) {
    Value made = node_of_type(function);
    for (std::size_t i = 0; i < arguments.size(); ++i) add(made, "arg" + std::to_string(i + 1), arguments[i]);
    return made;
  }
  Value apply_to(const Value& function, const std::vector<ExpressionPtr>& operands) {
    std::vector<Value> arguments;
    arguments.reserve(operands.size());
    for (const ExpressionPtr& operand : operands) arguments.push_back(write(operand));
    return apply(function, arguments);
  }
  Value write(const ExpressionPtr& expression) { return write(expression->node); }
  Value write(const Constant& constant) { return constant.value; }
  Value write(const Variable& named) { return variable(named.name); }
  Value write(const Exists& exists) { return with("exists", {{"elements", write(exists.query.where)}}); }
  Value write(const Call& call) {
    if (!call.iri.starts_with(ns::rq.iri)) return apply_to(Value::iri(call.iri), call.arguments);
    const std::string name = call.iri.substr(ns::rq.iri.size());
    const auto* spelling =
        std::ranges::find(mixed_case, name, [](auto each) { return lower_case(std::string(each)); });
    Value made = apply_to(term(spelling != mixed_case.end() ? *spelling : name), call.arguments);
    // These resolve their argument against the base, for which SPIN has no term.
    if ((name == "iri" || name == "uri") && !declared_base_.empty())
      add_triple(made, Value::iri(ns::ext("base")), Value::iri(declared_base_));
    return made;
  }
  Value write(const Arithmetic& chain) {
    constexpr std::array names{"add"sv, "sub"sv, "mul"sv, "divide"sv};
    Value total = write(chain.operands[0]);
    for (std::size_t i = 0; i < chain.operators.size(); ++i) {
      total = apply(term(names["+-*/"sv.find(chain.operators[i])]), {total, write(chain.operands[i + 1])});
    }
    return total;
  }
  Value write(const Special& special) {
    const Value function = term(name_of(special.form, form_functions));
    if (special.form != Special::Form::And && special.form != Special::Form::Or)
      return apply_to(function, special.operands);
    Value total = write(special.operands[0]);
    for (std::size_t i = 1; i < special.operands.size(); ++i)
      total = apply(function, {total, write(special.operands[i])});
    return total;
  }

  Value write(const Unnest&) { refuse(); }
  Value write(const Embedded&) { refuse(); }
  Value write(const Let&) { refuse(); }
  Value write(const For&) { refuse(); }
  Value write(const Set&) { refuse(); }
  Value write(const Try&) { refuse(); }
  Value write(const TextGroup&) { refuse(); }
  Value write(const Lambda&) { refuse(); }

  Budget& budget_;
  std::string_view declared_base_;
  std::map<std::string, Value> variables_;
  std::map<std::string, Value> unnamed_;  ///< blank nodes and aggregates
};

}  // namespace

Value to_spin(Context& context, const syntax::Unit& unit) {
  if (!unit.definitions.empty()) refuse();
  SpinWriter writer(context, unit.base_iri != context.base_iri() ? unit.base_iri : std::string_view());
  writer.write(unit.request);
  return writer.finish();
}

}  // namespace rasqal_ext::ldscript
