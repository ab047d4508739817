#include "plugin/engine/worker.h"

#include "datatypes/limits/current_query.h"
#include "ldscript/interpreter/machine.h"

namespace rasqal_ext::engine {

TermId Worker::MainTerms::find(const Value& term, std::size_t hash) const {
  const TermId own = main_.own_terms().find(term, hash);
  return own != no_term ? own : stored_.find(term, hash);
}

Value Worker::MainTerms::at(TermId id) const {
  if (main_.is_stored(id)) return stored_.at(id);
  const Value& term = main_.own_terms()[id];
  // Its items are counted, so the main thread has to do this piece.
  if (term.is_container()) throw Failure("a container belongs to one thread");
  return term.borrowed();
}

std::unique_ptr<Worker> Worker::beside(const Frame& main, unsigned thread) {
  const std::optional<TermId> context = storage::Session::context_of(*main.execution.scope().graph);
  if (!context || main.execution.changes() != 0) return nullptr;
  const storage::Snapshot& own = main.execution.environment().session.state();
  const storage::Snapshot* snapshot = thread == 0 ? &own : own.for_thread(thread);
  return snapshot != nullptr ? std::make_unique<Worker>(main, *snapshot, *context) : nullptr;
}

Worker::Worker(const Frame& main, const storage::Snapshot& snapshot, TermId context)
    : main_(main),
      terms_(main.terms, snapshot.terms()),
      session_(main.execution.environment().session, snapshot, terms_),
      context_(context) {}

void Worker::run(std::mutex& opening, absl::FunctionRef<void(Frame&)> body) {
  const Environment& shared = main_.execution.environment();
  const ldscript::Context& main_context = main_.execution.context();
  Execution execution(current_budget(),
                      {shared.private_world, shared.loader, shared.library, shared.queries, session_},
                      nullptr, {.base_iri = main_context.base_iri()});
  execution.context().take_now_from(main_context);
  execution.context().machine().mark_as_worker();
  const Execution::Scope scope{execution.scope().dataset, session_.graph(context_)};
  const Execution::Entered entered(execution, scope);
  PlanState state(main_.state, opening);
  // With room around it, since rows that share a cache line would slow both threads down.
  constexpr std::size_t margin = 32;
  std::vector<TermId> row(main_.initial_row.size() + 2 * margin);
  std::copy_n(main_.row, main_.initial_row.size(), row.begin() + margin);
  Frame frame{execution, execution.budget(),  execution.terms(),
              state,     row.data() + margin, main_.initial_row};
  body(frame);
}

}  // namespace rasqal_ext::engine
