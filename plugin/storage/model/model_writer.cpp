#include "plugin/storage/model/model_writer.h"

#include <algorithm>
#include <ranges>
#include <string>

#include "datatypes/limits/current_query.h"
#include "plugin/storage/model/model_snapshot.h"

namespace rasqal_ext::storage {

void ModelWriter::require_context(const Value& name) const {
  const std::string type(access_.type());
  if (!access_.has_contexts())
    throw Failure("this " + type + " store has no contexts, so it cannot hold the graph " + to_turtle(name));
  require_storable(name);
}

/// The ids are the model's own, since its terms take in whatever a request asks for.
void ModelWriter::commit(const Changes& changes, const Dictionary& /*terms*/, const Snapshot& read) {
  static_cast<const ModelSnapshot&>(read).close();
  try {
    apply(changes);
    save();
  } catch (const std::exception& error) {
    undo(error.what());
    throw;
  }
}

void ModelWriter::apply(const Changes& changes) {
  for_each(changes.erased_everywhere, [&](const Triple& triple) { erase(triple, changes); });
  for_each(changes.erased.graph(every_context), [&](const Triple& triple) { erase(triple, changes); });
  for (const TermId context : changes.inserted.contexts())
    for_each(changes.inserted.graph(context), [&](const Triple& triple) { insert(triple, context); });
}

// Without a context, stores skip a statement that any context has, or remove it from them all.
// So in both of these, the named copies step aside meanwhile.

void ModelWriter::erase(const Triple& triple, const Changes& changes) {
  std::vector<Copy> copies = access_.copies_of(triple);
  std::ranges::sort(copies, std::greater(), &Copy::context);
  const auto is_doomed = [&](const Copy& copy) { return changes.removes(copy.context, triple); };
  const bool all_step_aside =
      !copies.empty() && copies.back().context == no_context && is_doomed(copies.back());
  for (const Copy& copy : copies) {
    if (all_step_aside || is_doomed(copy)) perform(triple, copy, false);
  }
  for (const Copy& copy : copies) {
    if (all_step_aside && !is_doomed(copy)) perform(triple, copy, true);
  }
}

void ModelWriter::insert(const Triple& triple, TermId context) {
  std::vector<Copy> copies = access_.copies_of(triple);
  if (std::ranges::count(copies, context, &Copy::context) != 0) return;
  if (context != no_context) copies.clear();
  for (const Copy& copy : copies) perform(triple, copy, false);
  perform(triple, access_.new_copy(context, triple), true);
  for (const Copy& copy : copies) perform(triple, copy, true);
}

void ModelWriter::perform(const Triple& triple, const Copy& copy, bool adds) {
  if (is_undoable() && log_.size() == log_.capacity()) log_.reserve(2 * log_.size() + 16);
  adds ? access_.add(triple, copy) : access_.remove(triple, copy);
  if (!access_.traits().reports_failed_changes) {
    const auto is_it = [&](const Copy& found) {
      return found.context == copy.context && raptor_term_equals(found.object.get(), copy.object.get()) != 0;
    };
    if (std::ranges::any_of(access_.copies_of(triple), is_it) != adds) {
      throw StoreFailure("the " + std::string(access_.type()) + " store did not " +
                         (adds ? "keep" : "remove") + " a statement about " +
                         to_turtle(access_.terms()[triple[0]]));
    }
  }
  if (is_undoable())
    log_.push_back({triple, {copy.context, redland::Node{raptor_term_copy(copy.object.get())}}, adds});
}

void ModelWriter::undo(const char* cause) {
  try {
    for (const Step& step : std::views::reverse(log_))
      step.added ? access_.remove(step.triple, step.copy) : access_.add(step.triple, step.copy);
    save_undone();
  } catch (const Failure& failure) {
    throw StoreFailure(std::string(cause) + "; and the update is left half done, because " + failure.what());
  }
}

}  // namespace rasqal_ext::storage
