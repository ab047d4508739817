#include "plugin/engine/updates.h"

#include <algorithm>

#include "ldscript/values/graph_value.h"
#include "plugin/engine/execution.h"

namespace rasqal_ext::engine {
namespace {

using Action = syntax::ManageGraphs::Action;
using Target = syntax::GraphTarget;
using storage::no_context;
using storage::Quad;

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
    std::vector<Quad> deletions;
    std::vector<Quad> insertions;
    {
      storage::Dataset seen =
          modification.dataset.empty() ? dataset_ : execution_.dataset_for(modification.dataset);
      if (with != no_context && modification.dataset.empty()) seen.set_default(graph(with));
      const Execution::Scope scope{&seen, seen.default_graph()};
      const Execution::Entered entered(execution_, scope);
      const auto collect = [&](const Template& quads, algebra::IdRow solution, std::vector<Quad>& into) {
        return quads.instantiate(execution_, solution, [&](const Quad& quad) {
          into.push_back({quad.triple, quad.context != no_context ? quad.context : with});
          return true;
        });
      };
      modification.where->solve(execution_, invocation_, [&](algebra::IdRow solution) {
        return collect(modification.deletions, solution, deletions) &&
               collect(modification.insertions, solution, insertions);
      });
    }
    const auto target = [&](const Quad& quad) {
      return quad.context == no_context ? dataset_.default_graph() : graph(quad.context);
    };
    for (const Quad& quad : deletions) target(quad)->erase(quad.triple);
    for (const Quad& quad : insertions) target(quad)->insert(quad.triple);
  }

  void operator()(const syntax::ManageGraphs& operation) {
    const std::size_t mark = execution_.environment().session.mark();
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
      execution_.environment().session.undo_to(mark);
    }
  }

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
      case Action::Load:
        for (const auto& [name, triples] : execution_.read_rdf(operation.document.text())) {
          add(triples, name != no_context ? name : target);
        }
        add({}, target);
        break;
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

  std::vector<TermId> graphs_in(const Target& target) {
    if (target.scope == Target::Scope::Named || target.scope == Target::Scope::All) {
      std::vector<TermId> names = dataset_.names();
      if (target.scope == Target::Scope::All) names.push_back(no_context);
      return names;
    }
    if (session_ != nullptr && session_->store().records_empty_graphs()) require_graph(name_of(target));
    return {name_of(target)};
  }

  void transfer(Action action, TermId source, TermId target) {
    require_graph(source);
    if (source == target) return;
    const std::vector<Triple> triples = triples_of(*graph(source));
    if (action != Action::Add) clear(target, false);
    add(triples, target);
    if (action == Action::Move) clear(source, true);
  }

  void add(const std::vector<Triple>& triples, TermId name) {
    const std::shared_ptr<Graph> target = graph(name);
    if (session_ != nullptr) session_->create(name);
    for (const Triple& triple : triples) target->insert(triple);
  }

  void clear(TermId name, bool drops) {
    const std::shared_ptr<Graph> target = graph(name);
    for (const Triple& triple : triples_of(*target)) target->erase(triple);
    if (drops && session_ != nullptr) session_->drop(name);
  }

  Execution& execution_;
  const Invocation& invocation_;
  Dictionary& terms_;
  const storage::Dataset& dataset_;
  storage::Session* session_;
};

}  // namespace

void run_update(Execution& execution, std::span<const UpdateOperation> operations,
                const Invocation& invocation) {
  storage::Session& session = execution.environment().session;
  if (execution.scope().dataset->session() != nullptr) session.require_writable();
  const std::size_t mark = session.mark();
  Updater updater(execution, invocation);
  try {
    for (const UpdateOperation& operation : operations) {
      execution.will_change(*execution.scope().graph);
      std::visit(updater, operation);
    }
  } catch (const LimitExceeded&) {
    throw;
  } catch (const storage::StoreFailure&) {
    throw;
  } catch (const Failure&) {
    // A script may go on after this, so the session's own rollback is too late.
    session.undo_to(mark);
    throw;
  }
  execution.will_change(*execution.scope().graph);
}

}  // namespace rasqal_ext::engine
