#include <algorithm>
#include <array>

#include "ldscript/syntax/parser/grammar.h"

namespace rasqal_ext::syntax {
namespace {

using Action = ManageGraphs::Action;

constexpr std::array<std::pair<std::string_view, Action>, 7> actions{{
    {"LOAD", Action::Load},
    {"CLEAR", Action::Clear},
    {"DROP", Action::Drop},
    {"CREATE", Action::Create},
    {"ADD", Action::Add},
    {"MOVE", Action::Move},
    {"COPY", Action::Copy},
}};

std::optional<Action> action_of(const Token& token) {
  for (const auto& [keyword, action] : actions) {
    if (token.is(keyword)) return action;
  }
  return std::nullopt;
}

bool have_same_graph(const QuadTemplate& a, const QuadTemplate& b) {
  if (!a.graph || !b.graph) return !a.graph && !b.graph;
  return a.graph->variable == b.graph->variable && a.graph->constant.is_copy_of(b.graph->constant);
}

/// The pattern of DELETE WHERE.
Group as_group(const std::vector<QuadTemplate>& quads) {
  Group group;
  for (auto quad = quads.begin(); quad != quads.end();) {
    const QuadTemplate& first = *quad;
    Triples triples;
    for (; quad != quads.end() && have_same_graph(*quad, first); ++quad) {
      triples.patterns.push_back({quad->subject, quad->predicate, quad->object});
    }
    if (first.graph) {
      InGraph block{*first.graph, {}};
      block.group.elements.emplace_back(std::move(triples));
      group.elements.emplace_back(std::move(block));
    } else {
      group.elements.emplace_back(std::move(triples));
    }
  }
  return group;
}

}  // namespace

bool Grammar::at_update() const { return at("INSERT") || at("DELETE") || at("WITH") || action_of(peek()); }

Update Grammar::parse_update() {
  require_updates();
  const Rebound own_labels(data_labels_, {});
  Update update;
  while (at_update()) {
    if (action_of(peek())) {
      update.operations.emplace_back(parse_graph_management());
    } else {
      update.operations.emplace_back(parse_modify());
    }
    if (at_update()) fail_expecting("';' between two operations");
    if (!accept(";")) break;
    parse_prologue();
  }
  return update;
}

Modify Grammar::parse_modify() {
  using Blanks = TripleRules::Blanks;
  const Rebound own_labels(blank_labels_, {});
  Modify modify;
  if (accept("WITH")) modify.with = Value::iri(parse_iri());
  if (!at("DELETE") && !at("INSERT")) fail_expecting("DELETE or INSERT");
  const bool deletes = take().is("DELETE");

  if (!modify.with && accept("DATA")) {
    if (deletes) {
      modify.deletions = parse_quads({"DELETE DATA", Blanks::AreRefused, false});
    } else {
      block_ = ++last_number_;
      modify.insertions = parse_quads({"INSERT DATA", Blanks::AreConstants, false});
    }
    return modify;
  }
  if (!modify.with && deletes && accept("WHERE")) {
    modify.deletions = parse_quads({"DELETE WHERE", Blanks::AreRefused});
    modify.where = as_group(modify.deletions);
    return modify;
  }
  if (deletes) modify.deletions = parse_quads({"a DELETE template", Blanks::AreRefused});
  if (!deletes || accept("INSERT")) modify.insertions = parse_quads({"a template", Blanks::AreConstants});
  modify.dataset = parse_dataset("USING");
  expect("WHERE");
  modify.where = parse_group();
  return modify;
}

std::vector<QuadTemplate> Grammar::parse_quads(const TripleRules& rules) {
  std::vector<QuadTemplate> quads;
  expect("{");
  parse_template(rules, {}, quads);
  while (accept("GRAPH")) {
    const Term graph = rules.variables ? parse_variable_or_iri() : Term{.constant = Value::iri(parse_iri())};
    expect("{");
    parse_template(rules, graph, quads);
    expect("}");
    accept(".");
    parse_template(rules, {}, quads);
  }
  if (!accept("}")) fail_expecting("a triple, GRAPH or '}'");
  return quads;
}

ManageGraphs Grammar::parse_graph_management() {
  const Token keyword = take();
  ManageGraphs operation{.action = *action_of(keyword), .silent = accept("SILENT"), .place = keyword.place};
  const auto parse_named_graph = [&] {
    expect("GRAPH");
    return GraphTarget{GraphTarget::Scope::Graph, Value::iri(parse_iri())};
  };
  switch (operation.action) {
    case Action::Load:
      operation.document = Value::iri(parse_iri());
      if (accept("INTO")) operation.target = parse_named_graph();
      break;
    case Action::Create: operation.target = parse_named_graph(); break;
    case Action::Clear:
    case Action::Drop:
      if (accept("NAMED")) {
        operation.target.scope = GraphTarget::Scope::Named;
      } else if (accept("ALL")) {
        operation.target.scope = GraphTarget::Scope::All;
      } else if (at("GRAPH")) {
        operation.target = parse_named_graph();
      } else if (!accept("DEFAULT")) {
        fail_expecting("GRAPH, DEFAULT, NAMED or ALL");
      }
      break;
    case Action::Add:
    case Action::Move:
    case Action::Copy:
      operation.source = parse_graph_or_default();
      expect("TO");
      operation.target = parse_graph_or_default();
      break;
  }
  return operation;
}

GraphTarget Grammar::parse_graph_or_default() {
  if (accept("DEFAULT")) return {};
  accept("GRAPH");
  return {GraphTarget::Scope::Graph, Value::iri(parse_iri())};
}

}  // namespace rasqal_ext::syntax
