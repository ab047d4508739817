#include "plugin/languages/shacl/validator.h"

#include <algorithm>

#include "plugin/engine/execution.h"

namespace rasqal_ext::languages::shacl {
namespace {

Rights no_rights() {
  Rights rights;
  rights.deny(Right::Update, "a SHACL constraint may change no graph");
  rights.deny(Right::Files, "a SHACL constraint may read no file");
  rights.deny(Right::Network, "a SHACL constraint may not use the network");
  rights.deny(Right::Publish, "a SHACL constraint may publish no definition");
  return rights;
}

}  // namespace

Validator::Validator(engine::Execution& running)
    : execution(running),
      budget(running.budget()),
      terms(running.terms()),
      data(running.current_graph()),
      classes(*data, terms) {}

Results Validator::validate(const Shapes& shapes, Selection selection) {
  Results results;
  reported_.clear();
  const auto validate_against = [&](const Shape& shape) {
    if (selection.node == no_term) {
      for (const TermId node : targets_of(shape)) report(node, shape, results);
    } else if (selection.shape != nullptr || is_target(selection.node, shape)) {
      report(selection.node, shape, results);
    }
  };
  execution.confine(no_rights(), [&] {
    if (selection.shape != nullptr) return validate_against(*selection.shape);
    std::ranges::for_each(shapes.all(), validate_against);
  });
  return results;
}

Terms Validator::targets_of(const Shape& shape) {
  Terms nodes;
  for (const auto [by, term] : shape.targets) {
    switch (by) {
      case Target::By::Node: nodes.push_back(term); break;
      case Target::By::Class: classes.add_instances(term, nodes); break;
      case Target::By::SubjectsOf: add_matches(*data, {no_term, term, no_term}, 0, nodes); break;
      case Target::By::ObjectsOf: add_matches(*data, {no_term, term, no_term}, 2, nodes); break;
    }
  }
  drop_repeats(nodes);
  return nodes;
}

bool Validator::is_target(TermId node, const Shape& shape) {
  return std::ranges::any_of(shape.targets, [&](const Target& target) {
    budget.tick();
    switch (target.by) {
      case Target::By::Class: return classes.is_instance(node, target.term);
      case Target::By::SubjectsOf: return data->has_match({node, target.term, no_term});
      case Target::By::ObjectsOf: return data->has_match({no_term, target.term, node});
      default: return node == target.term;
    }
  });
}

void Validator::report(TermId node, const Shape& shape, Results& results) {
  if (shape.path && shape.cycle != 0 && !reported_.emplace(&shape, node).second) return;
  evaluate(node, shape, &results, nullptr);
  while (!to_report_.empty()) {
    const auto [property, value] = to_report_.back();
    to_report_.pop_back();
    evaluate(value, *property, &results, nullptr);
  }
}

void Validator::report_nested(TermId node, const Shape& property, const Shape& parent, Results& results) {
  // Many ways may lead here, and only those to a failure need be walked.
  if (parent.path && conforms(node, property)) return;
  if (!parent.path || property.cycle == 0 || property.cycle != parent.cycle) {
    evaluate(node, property, &results, nullptr);
  } else if (reported_.emplace(&property, node).second) {
    to_report_.emplace_back(&property, node);
  }
}

bool Validator::conforms(TermId node, const Shape& shape) {
  if (shape.cycle != 0) {
    Recursion& recursion = recursions_[shape.cycle];
    return recursion.solve(node, shape, [&](TermId each, const Shape& its_shape) {
      return evaluate(each, its_shape, nullptr, &recursion);
    });
  }
  if (!shape.is_remembered) return evaluate(node, shape, nullptr, nullptr);
  if (const auto known = remembered_.find({&shape, node}); known != remembered_.end()) return known->second;
  const bool holds = evaluate(node, shape, nullptr, nullptr);
  remembered_.try_emplace({&shape, node}, holds);
  return holds;
}

bool Validator::evaluate(TermId node, const Shape& shape, Results* results, Recursion* recursion) {
  budget.tick();
  budget.check_stack();
  const engine::Nodes values = shape.path ? shape.value_nodes(*data, node) : engine::Nodes{node};
  Focus focus(*this, shape, node, values);
  focus.results_ = results;
  focus.recursion_ = recursion;
  for (const Constraint& constraint : shape.constraints) {
    focus.constraint_ = &constraint;
    constraint.check(focus);
    if (focus.is_settled()) return false;
  }
  for (const Shape* property : shape.properties) {
    if (results != nullptr) {
      for (const TermId value : values) report_nested(value, *property, shape, *results);
      continue;
    }
    focus.require_of_each([&](TermId value) { return focus.conforms(value, *property); });
    if (focus.is_settled()) return false;
  }
  return !focus.has_failed_;
}

void Focus::fail(TermId value, TermId path, Terms messages) {
  has_failed_ = true;
  if (results_ == nullptr) return;
  validator.budget.require(&Limits::list_items, results_->size() + 1);
  results_->push_back({&shape, constraint_, node, value, path, std::move(messages)});
}

void check_parameters(engine::Execution& execution, Shapes& shapes) {
  ShapesGraph& graph = shapes.graph();
  execution.focus(graph.graph(), [&] {
    Validator validator(execution);
    for (const auto [shape, declaration] : shapes.parameter_uses) {
      for (const Result& result : validator.validate(shapes, {declaration, shape})) {
        // What is an instance of what is usually said in the data.
        if (result.constraint->component == graph.sh("ClassConstraintComponent")) continue;
        graph.refuse(shape, graph.shorten(declaration->path->iri) + " " + result.constraint->demand);
      }
    }
  });
}

}  // namespace rasqal_ext::languages::shacl
