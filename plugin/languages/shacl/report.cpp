#include "plugin/languages/shacl/report.h"

#include <algorithm>
#include <array>

#include "datatypes/vocabulary.h"
#include "functions/text.h"
#include "ldscript/context.h"
#include "plugin/languages/shacl/property_path.h"

namespace rasqal_ext::languages::shacl {
namespace {

Value sh(std::string_view name) { return Value::iri(ns::sh(name)); }

class ReportWriter {
 public:
  ReportWriter(ldscript::Context& context, ldscript::RowSink sink)
      : context_(context), terms_(context.data().terms()), sink_(sink) {}

  void write(const Results& results) {
    const Value report = context_.new_blank();
    add(report, type_, sh("ValidationReport"));
    add(report, sh("conforms"), Value::boolean(results.empty()));
    for (const Result& result : results) {
      if (!is_wanted_) return;
      const Value node = context_.new_blank();
      add(report, result_, node);
      write(node, result);
    }
  }

 private:
  void add(const Value& subject, const Value& predicate, const Value& object) {
    context_.budget().tick();
    if (is_wanted_ && object.is_bound()) is_wanted_ = sink_(std::array{subject, predicate, object});
  }

  void write(const Value& node, const Result& result) {
    add(node, type_, validation_result_);
    add(node, focus_node_, terms_[result.focus]);
    if (result.path != no_term) {
      add(node, result_path_, terms_[result.path]);
    } else if (result.shape->path) {
      const auto new_blank = [&] { return context_.new_blank(); };
      const auto add_triple = [&](const auto&... triple) { add(triple...); };
      add(node, result_path_, write_path(*result.shape->path, {new_blank, add_triple}));
    }
    add(node, value_, terms_[result.value]);
    for (const TermId message : result.all_messages()) add(node, result_message_, terms_[message]);
    add(node, result_severity_, terms_[result.shape->severity]);
    add(node, source_shape_, terms_[result.shape->node]);
    add(node, source_constraint_, terms_[result.constraint->source]);
    add(node, source_component_, terms_[result.constraint->component]);
  }

  ldscript::Context& context_;
  Dictionary& terms_;
  ldscript::RowSink sink_;
  bool is_wanted_ = true;

  const Value type_ = Value::iri(ns::rdf("type"));
  const Value result_ = sh("result");
  const Value validation_result_ = sh("ValidationResult");
  const Value focus_node_ = sh("focusNode");
  const Value result_path_ = sh("resultPath");
  const Value value_ = sh("value");
  const Value result_message_ = sh("resultMessage");
  const Value result_severity_ = sh("resultSeverity");
  const Value source_shape_ = sh("sourceShape");
  const Value source_constraint_ = sh("sourceConstraint");
  const Value source_component_ = sh("sourceConstraintComponent");
};

class TableWriter {
 public:
  TableWriter(Shapes& shapes, Validator& validator)
      : shapes_(shapes), validator_(validator), terms_(validator.terms) {}

  std::array<Value, 5> row(const Result& result) {
    validator_.budget.tick();
    return {terms_[result.focus], path(result), terms_[result.value],
            Value::string(message(result, causes_followed)), severity(result)};
  }

 private:
  static constexpr int causes_followed = 3;

  /// A predicate, or else a string in SPARQL's syntax.
  Value path(const Result& result) {
    const std::optional<syntax::Path>& path = result.shape->path;
    if (result.path != no_term || !path) return terms_[result.path];
    if (path->step == syntax::Path::Step::Link) return path->iri;
    return Value::string(path_text(*path, [&](const Value& iri) { return shapes_.graph().shorten(iri); }));
  }

  Value severity(const Result& result) const {
    const Value iri = terms_[result.shape->severity];
    return iri.text().starts_with(ns::sh.iri) ? Value::string(iri.text().substr(ns::sh.iri.size())) : iri;
  }

  /// Of several, the one without a language or else in English.
  std::string message(const Result& result, int depth) {
    const auto rank = [&](TermId message) {
      const Value text = terms_[message];
      return std::tuple(!text.language().empty(), !matches_basic_range(text.language(), "en"),
                        std::string(text.language()));
    };
    const Terms& messages = result.all_messages();
    if (!messages.empty()) return terms_[std::ranges::min(messages, {}, rank)].lexical();
    const Constraint& constraint = *result.constraint;
    if (constraint.explained_by == nullptr || depth == 0) return constraint.demand;
    return constraint.demand + cause(*constraint.explained_by, result.value, depth - 1);
  }

  /// The first thing that is wrong with a node, and best one that does not just point further.
  std::string cause(const Shape& shape, TermId node, int depth) {
    const std::tuple key(&shape, node, depth);
    if (const auto known = causes_.find(key); known != causes_.end()) return known->second;
    const Results results = validator_.validate(shapes_, {&shape, node});
    if (results.empty()) return "";
    const Result& first = *std::ranges::min_element(
        results, {}, [](const Result& result) { return result.constraint->explained_by != nullptr; });
    const Value where = path(first);
    const std::string subject = where.is(Kind::Iri) ? shapes_.graph().shorten(where) : where.lexical();
    std::string text = ": " + (subject.empty() ? "" : subject + " ") + message(first, depth);
    return causes_[key] = std::move(text);
  }

  Shapes& shapes_;
  Validator& validator_;
  Dictionary& terms_;
  absl::flat_hash_map<std::tuple<const Shape*, TermId, int>, std::string> causes_;
};

}  // namespace

void write_report(const Results& results, ldscript::Context& context, ldscript::RowSink sink) {
  ReportWriter(context, sink).write(results);
}

std::vector<std::string> table_columns() { return {"node", "path", "value", "message", "severity"}; }

void write_table(const Results& results, Shapes& shapes, Validator& validator, ldscript::RowSink sink) {
  TableWriter table(shapes, validator);
  for (const Result& result : results) {
    if (!sink(table.row(result))) return;
  }
}

}  // namespace rasqal_ext::languages::shacl
