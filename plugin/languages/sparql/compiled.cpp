#include "plugin/languages/sparql/compiled.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <utility>

#include "datatypes/graph/indexed_graph.h"
#include "datatypes/graph/quad_graph.h"
#include "plugin/engine/execution.h"
#include "plugin/languages/sparql/translator.h"

namespace rasqal_ext::languages::sparql {
namespace {

using algebra::IdRow;
using engine::Execution;
using Form = syntax::Query::Form;

std::shared_ptr<const engine::Program> compile(const Compilation& compilation, const syntax::Query& query,
                                               const std::vector<std::string>& columns) {
  const Translation translation{compilation.engine.private_world, compilation.expressions,
                                compilation.parameters, compilation.passing};
  return std::make_shared<engine::Program>(compilation.engine, translate(translation, query, columns),
                                           compilation.parameters, compilation.passing);
}

/// The concise bounded description: each resource's statements, and those of the blank nodes that they reach.
class Describer {
 public:
  Describer(Execution& execution, absl::FunctionRef<bool(const Triple&)> sink)
      : execution_(execution), sink_(sink) {}

  bool describe(TermId resource) {
    for (std::vector<TermId> waiting{resource}; !waiting.empty();) {
      const TermId subject = waiting.back();
      waiting.pop_back();
      if (subject == no_term || !described_.insert(subject).second) continue;
      const bool more =
          execution_.scope().graph->for_each({subject, no_term, no_term}, [&](const Triple& triple) {
            execution_.budget().tick();
            if (execution_.terms()[triple[2]].is(Kind::Blank)) waiting.push_back(triple[2]);
            return sink_(triple);
          });
      if (!more) return false;
    }
    return true;
  }

 private:
  Execution& execution_;
  absl::FunctionRef<bool(const Triple&)> sink_;
  absl::flat_hash_set<TermId> described_;
};

class Compiler final : public ldscript::QueryCompiler {
 public:
  explicit Compiler(engine::Engine& engine) : engine_(engine) {}

  std::shared_ptr<const ldscript::PreparedQuery> prepare(const syntax::Query& query,
                                                         std::vector<std::string> parameters,
                                                         ldscript::Passing passing,
                                                         ldscript::ExpressionCompiler& expressions) override {
    return std::make_shared<CompiledQuery>(Compilation{engine_, expressions, std::move(parameters), passing},
                                           query);
  }
  std::shared_ptr<const ldscript::PreparedQuery> prepare(const syntax::Update& update,
                                                         std::vector<std::string> parameters,
                                                         ldscript::ExpressionCompiler& expressions) override {
    return std::make_shared<CompiledUpdate>(Compilation{engine_, expressions, std::move(parameters)}, update);
  }

 private:
  engine::Engine& engine_;
};

}  // namespace

std::unique_ptr<ldscript::QueryCompiler> new_query_compiler(engine::Engine& engine) {
  return std::make_unique<Compiler>(engine);
}

CompiledQuery::CompiledQuery(const Compilation& compilation, const syntax::Query& query)
    : dataset_(query.dataset), is_ask_(query.form == Form::Ask) {
  std::vector<std::string> names = variables_of(query.projection);
  if (query.form == Form::Construct) template_.emplace(query.construct_template, names);
  for (const syntax::Term& term : query.described) {
    if (term.is_variable()) {
      names.push_back(term.variable);
    } else {
      described_.push_back(term.constant);
    }
  }
  program_ = compile(compilation, query, names);
}

bool CompiledQuery::solve(ldscript::Context& context, Arguments arguments, ldscript::RowSink sink) const {
  Execution& execution = Execution::of(context);
  if (is_ask_)
    return !execution.on_dataset(dataset_, [&] {
      return program_->exists(execution, {.arguments = arguments, .wants_only_first = true});
    }) || sink({});
  if (dataset_.empty()) return program_->solve_values(execution, {arguments}, sink);
  const Execution::Scope& outer = execution.scope();
  return execution.on_dataset(dataset_, [&] {
    return program_->solve_values(execution, {arguments}, [&](Arguments row) {
      const Execution::Entered left(execution, outer);
      return sink(row);
    });
  });
}

bool CompiledQuery::statements(Execution& execution, Solutions solutions,
                               absl::FunctionRef<bool(const Quad&)> sink) const {
  if (template_) {
    absl::flat_hash_set<Triple> seen;
    absl::flat_hash_set<std::pair<Triple, TermId>> seen_in_named;
    return solutions([&](IdRow row) {
      return template_->instantiate(execution, row, [&](const Quad& quad) {
        if (quad.context == no_context) return !seen.insert(quad.triple).second || sink(quad);
        return !execution.terms()[quad.context].is_resource() ||
               !seen_in_named.emplace(quad.triple, quad.context).second || sink(quad);
      });
    });
  }
  const auto in_default_graph = [&](const Triple& triple) { return sink({triple, no_context}); };
  Describer describer(execution, in_default_graph);
  const auto describe = [&](TermId resource) { return describer.describe(resource); };
  return std::ranges::all_of(described_,
                             [&](const Value& iri) { return describe(execution.terms().intern(iri)); }) &&
         solutions([&](IdRow row) { return std::ranges::all_of(row, describe); });
}

std::shared_ptr<Graph> CompiledQuery::graph(ldscript::Context& context, Arguments arguments) const {
  Execution& execution = Execution::of(context);
  Quads all;
  const auto solutions = [&](algebra::IdSink sink) { return program_->solve(execution, {arguments}, sink); };
  execution.on_dataset(dataset_, [&] {
    return statements(execution, solutions, [&](const Quad& quad) {
      all[quad.context].push_back(quad.triple);
      return true;
    });
  });
  if (all.size() == all.count(no_context)) return std::make_shared<IndexedGraph>(std::move(all[no_context]));
  return std::make_shared<QuadGraph>(std::make_shared<QuadSet>(std::move(all)), every_context);
}

CompiledUpdate::CompiledUpdate(const Compilation& compilation, const syntax::Update& update) {
  for (const auto& operation : update.operations) {
    const auto* modify = std::get_if<syntax::Modify>(&operation);
    if (modify == nullptr) {
      operations_.emplace_back(std::get<syntax::ManageGraphs>(operation));
      continue;
    }
    std::vector<std::string> names;
    engine::Template deletions(modify->deletions, names);
    engine::Template insertions(modify->insertions, names);
    operations_.emplace_back(engine::Modification{modify->with, std::move(deletions), std::move(insertions),
                                                  modify->dataset,
                                                  compile(compilation, {.where = modify->where}, names)});
  }
}

bool CompiledUpdate::solve(ldscript::Context& context, Arguments arguments,
                           ldscript::RowSink /*sink*/) const {
  engine::run_update(Execution::of(context), operations_, {arguments});
  return true;
}

std::shared_ptr<Graph> CompiledUpdate::graph(ldscript::Context& context, Arguments arguments) const {
  Execution& execution = Execution::of(context);
  engine::run_update(execution, operations_, {arguments});
  return execution.scope().dataset->default_graph();
}

}  // namespace rasqal_ext::languages::sparql
