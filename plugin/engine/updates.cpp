#include "plugin/engine/updates.h"

#include <algorithm>
#include <utility>

#include "ldscript/values/graph_value.h"
#include "plugin/engine/execution.h"

namespace rasqal_ext::engine {
namespace {

using Action = syntax::ManageGraphs::Action;
using Target = syntax::GraphTarget;

bool is_load(const UpdateOperation& operation) {
  const auto* managing = std::get_if<syntax::ManageGraphs>(&operation);
  return managing != nullptr && managing->action == Action::Load;
}

class Updater {
 public:
  Updater(Execution& execution, const Invocation& invocation)
      : execution_(execution),
        invocation_(invocation),
        terms_(execution.terms()),
        dataset_(*execution.scope().dataset),
        session_(dataset_.session()) {}

  void operator()(const Modification& modification) {
    const TermId with = modification.with ? terms_.intern(*modification.with) : no_context;
    Quads deletions;
    Quads insertions;
    {
      storage::Dataset seen =
          modification.dataset.empty() ? dataset_ : execution_.dataset_for(modification.dataset);
      if (with != no_context && modification.dataset.empty()) seen.set_default(graph(with));
      const Execution::Scope scope{&seen, seen.default_graph()};
      const Execution::Entered entered(execution_, scope);
      const auto collect = [&](const Template& quads, algebra::IdRow solution, Quads& into) {
        return quads.instantiate(execution_, solution, [&](const Quad& quad) {
          into[quad.context != no_context ? quad.context : with].push_back(quad.triple);
          return true;
        });
      };
      modification.where->solve(execution_, invocation_, [&](algebra::IdRow solution) {
        return collect(modification.deletions, solution, deletions) &&
               collect(modification.insertions, solution, insertions);
      });
    }
    const auto target = [&](TermId name) {
      return name == no_context ? dataset_.default_graph() : graph(name);
    };
    for (auto& [name, triples] : deletions) target(name)->erase_all(std::move(triples));
    for (auto& [name, triples] : insertions) target(name)->insert_all(std::move(triples));
  }

  void operator()(const syntax::ManageGraphs& operation) {
    const storage::Transaction::Savepoint before = execution_.environment().session.savepoint();
    try {
      manage(operation);
    } catch (const LimitExceeded&) {
      throw;
    } catch (const storage::StoreFailure&) {
      throw;
    } catch (const NotPermitted&) {
      if (!operation.silent) throw;
    } catch (const Failure& failure) {
      if (!operation.silent)
        throw failure.source().empty() ? Failure(failure.what(), operation.place) : failure;
      execution_.environment().session.roll_back_to(before);
    }
  }

  bool only_loads_follow = false;

 private:
  /// `no_context` gives the statements that are in no named graph.
  std::shared_ptr<Graph> graph(TermId name) {
    if (terms_[name].is(Kind::Graph)) return ldscript::graph_of(terms_[name]);
    if (session_ != nullptr) return session_->graph(name);
    std::shared_ptr<Graph> found = name == no_context ? dataset_.default_graph() : dataset_.named(name);
    if (!found)
      throw Failure("under FROM or xt:focus, an update cannot reach the graph " + to_turtle(terms_[name]));
    return found;
  }

  TermId name_of(const Target& target) {
    return target.scope == Target::Scope::Graph ? terms_.intern(target.name) : no_context;
  }

  bool exists(TermId name) const { return name == no_context || dataset_.named(name) != nullptr; }
  void require_graph(TermId name) const {
    if (!exists(name)) throw Failure("there is no graph " + to_turtle(terms_[name]));
  }

  void manage(const syntax::ManageGraphs& operation) {
    const TermId target = name_of(operation.target);
    switch (operation.action) {
      case Action::Load: load(operation, target); break;
      case Action::Create:
        if (exists(target)) throw Failure("the graph " + to_turtle(terms_[target]) + " exists already");
        add({}, target);
        break;
      case Action::Clear:
      case Action::Drop:
        for (const TermId name : graphs_in(operation.target)) clear(name, operation.action == Action::Drop);
        break;
      default: transfer(operation.action, name_of(operation.source), target);
    }
  }

  void load(const syntax::ManageGraphs& operation, TermId target) {
    const std::string_view iri = operation.document.text();
    const bool is_for_store = session_ != nullptr && !terms_[target].is(Kind::Graph);
    if (QuadSink* bulk = is_for_store && only_loads_follow && !operation.silent
                             ? session_->transaction().bulk_loader()
                             : nullptr)
      return execution_.read_rdf(iri, *bulk,
                                 target != no_context ? bulk->intern(terms_[target]) : no_context);
    QuadCollector collector(terms_);
    execution_.read_rdf(iri, collector, target);
    for (auto& [name, triples] : collector.quads) add(std::move(triples), name);
    add({}, target);
  }

  std::vector<TermId> graphs_in(const Target& target) {
    if (target.scope == Target::Scope::Named || target.scope == Target::Scope::All) {
      std::vector<TermId> names = dataset_.names();
      if (target.scope == Target::Scope::All) names.push_back(no_context);
      return names;
    }
    if (session_ != nullptr && session_->records_empty_graphs()) require_graph(name_of(target));
    return {name_of(target)};
  }

  void transfer(Action action, TermId source, TermId target) {
    require_graph(source);
    if (source == target) return;
    std::vector<Triple> triples = triples_of(*graph(source));
    if (action != Action::Add) clear(target, false);
    add(std::move(triples), target);
    if (action == Action::Move) clear(source, true);
  }

  void add(std::vector<Triple> triples, TermId name) {
    graph(name)->insert_all(std::move(triples));
    set_existence(name, true);
  }

  void clear(TermId name, bool drops) {
    const std::shared_ptr<Graph> target = graph(name);
    target->erase_all(triples_of(*target));
    if (drops) set_existence(name, false);
  }

  void set_existence(TermId name, bool exists) {
    if (session_ != nullptr && !terms_[name].is(Kind::Graph))
      session_->transaction().set_existence(name, exists);
  }

  Execution& execution_;
  const Invocation& invocation_;
  Dictionary& terms_;
  const storage::Dataset& dataset_;
  storage::Session* session_;
};

}  // namespace

std::size_t before_last_loads(std::span<const UpdateOperation> operations) {
  return static_cast<std::size_t>(operations.rend() -
                                  std::find_if_not(operations.rbegin(), operations.rend(), is_load));
}

void run_update(Execution& execution, std::span<const UpdateOperation> operations,
                const Invocation& invocation, bool ends_request) {
  storage::Session& session = execution.environment().session;
  if (execution.scope().dataset->session() != nullptr) session.transaction();
  const storage::Transaction::Savepoint before = session.savepoint();
  Updater updater(execution, invocation);
  const UpdateOperation* last_loads = operations.data() + before_last_loads(operations);
  try {
    for (const UpdateOperation& operation : operations) {
      updater.only_loads_follow = ends_request && &operation >= last_loads;
      execution.will_change(*execution.scope().graph);
      std::visit(updater, operation);
    }
  } catch (const LimitExceeded&) {
    throw;
  } catch (const storage::StoreFailure&) {
    throw;
  } catch (const Failure&) {
    // A script may go on after this, and then commit.
    session.roll_back_to(before);
    execution.will_change(*execution.scope().graph);
    throw;
  }
  execution.will_change(*execution.scope().graph);
}

}  // namespace rasqal_ext::engine
