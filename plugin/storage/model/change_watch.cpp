#include "plugin/storage/model/change_watch.h"

#include <memory>
#include <utility>
#include <vector>

#include "plugin/redland/handles.h"
#include "plugin/redland/layouts.h"

namespace rasqal_ext::storage {
namespace {

using redland::fields;
using redland::made;
using Factory = librdf_storage_factory;

/// A stream read to its end, which can be played again.
class Recording {
 public:
  explicit Recording(librdf_stream* stream) {
    for (; librdf_stream_end(stream) == 0; librdf_stream_next(stream)) {
      if (librdf_statement* statement = librdf_stream_get_object(stream))
        statements.emplace_back(made(librdf_new_statement_from_statement(statement)));
    }
  }

  redland::Stream play(librdf_world* world) {
    const auto advance = [](void* self) { return ++of(self).position_, at_end(self); };
    const auto get = [](void* self, int part) -> void* {
      return part == LIBRDF_STREAM_GET_METHOD_GET_OBJECT ? of(self).statements[of(self).position_].get()
                                                         : nullptr;
    };
    return redland::Stream{made(librdf_new_stream(world, this, at_end, advance, get, [](void*) {}))};
  }

  std::vector<redland::Statement> statements;

 private:
  static Recording& of(void* self) { return *static_cast<Recording*>(self); }
  static int at_end(void* self) { return of(self).position_ >= of(self).statements.size() ? 1 : 0; }

  std::size_t position_ = 0;
};

}  // namespace

/// Takes the place of a storage's factory while it has watches.
struct ChangeWatch::Methods : Factory {
  explicit Methods(Factory* own) : Factory(*own), original(own) {
    const auto wrap = [](auto& method, auto wrapper) {
      if (method != nullptr) method = wrapper;
    };
    terminate = marker;
    wrap(clone, clone_unwatched);
    wrap(add_statement, change_one<&Factory::add_statement>);
    wrap(remove_statement, change_one<&Factory::remove_statement>);
    wrap(context_add_statement, change_one<&Factory::context_add_statement, librdf_node*>);
    wrap(context_remove_statement, change_one<&Factory::context_remove_statement, librdf_node*>);
    wrap(add_statements, add_all<&Factory::add_statements>);
    wrap(context_add_statements, add_all<&Factory::context_add_statements, librdf_node*>);
    wrap(context_remove_statements, remove_context);
    wrap(transaction_start, start_transaction<&Factory::transaction_start>);
    wrap(transaction_start_with_handle, start_transaction<&Factory::transaction_start_with_handle, void*>);
    wrap(transaction_commit, end_transaction<&Factory::transaction_commit>);
    wrap(transaction_rollback, end_transaction<&Factory::transaction_rollback>);
  }

  /// Null when the storage has no watch.
  static Methods* of(librdf_storage* storage) {
    Factory* factory = fields(storage).factory;
    return factory->terminate == marker ? static_cast<Methods*>(factory) : nullptr;
  }
  static void marker(librdf_storage* storage) { of(storage)->original->terminate(storage); }

  static void announce(librdf_storage* storage, const librdf_statement* statement) {
    if (const Methods* self = of(storage)) {
      for (const ChangeWatch* watch : self->watches) watch->observer_(statement);
    }
  }

  /// librdf has given the new storage the old one's factory.
  static int clone_unwatched(librdf_storage* made, librdf_storage* old) {
    fields(made).factory = of(old)->original;
    return of(old)->original->clone(made, old);
  }

  template <auto method, class... Context>
  static int change_one(librdf_storage* storage, Context... context, librdf_statement* statement) {
    announce(storage, statement);
    return (of(storage)->original->*method)(storage, context..., statement);
  }

  /// The stream may be a query's on this storage, whose end is that of its watch.
  template <auto method, class... Context>
  static int add_all(librdf_storage* storage, Context... context, librdf_stream* stream) {
    const auto add = of(storage)->original->*method;
    librdf_world* world = librdf_storage_get_world(storage);
    try {
      Recording recording(stream);
      for (const redland::Statement& statement : recording.statements) announce(storage, statement.get());
      return add(storage, context..., recording.play(world).get());
    } catch (const std::bad_alloc&) {
      librdf_log(world, 0, LIBRDF_LOG_ERROR, LIBRDF_FROM_STORAGE, nullptr, "out of memory");
      return 1;
    }
  }

  static int remove_context(librdf_storage* storage, librdf_node* context) {
    try {
      const Recording recording(
          redland::Stream{made(librdf_storage_context_as_stream(storage, context))}.get());
      for (const redland::Statement& statement : recording.statements) announce(storage, statement.get());
    } catch (const std::bad_alloc&) {
      announce(storage, nullptr);
    }
    return of(storage)->original->context_remove_statements(storage, context);
  }

  template <auto method, class... Handle>
  static int start_transaction(librdf_storage* storage, Handle... handle) {
    const int status = (of(storage)->original->*method)(storage, handle...);
    for (ChangeWatch* watch : of(storage)->watches) watch->saw_transaction_start_ |= status == 0;
    return status;
  }

  template <auto method>
  static int end_transaction(librdf_storage* storage) {
    for (const ChangeWatch* watch : of(storage)->watches) {
      if (!watch->saw_transaction_start_) watch->observer_(nullptr);
    }
    return (of(storage)->original->*method)(storage);
  }

  Factory* original;
  std::vector<ChangeWatch*> watches;
};

ChangeWatch::ChangeWatch(librdf_storage* storage, Observer observer)
    : storage_(storage), observer_(std::move(observer)) {
  if (Methods* methods = Methods::of(storage)) {
    methods->watches.push_back(this);
    return;
  }
  auto methods = std::make_unique<Methods>(fields(storage).factory);
  methods->watches.push_back(this);
  fields(storage).factory = methods.release();
}

bool ChangeWatch::has_any(librdf_storage* storage) { return Methods::of(storage) != nullptr; }

void ChangeWatch::announce(librdf_storage* storage, const librdf_statement& statement) {
  Methods::announce(storage, &statement);
}

ChangeWatch::~ChangeWatch() {
  Methods* methods = Methods::of(storage_);
  std::erase(methods->watches, this);
  if (!methods->watches.empty()) return;
  const std::unique_ptr<Methods> unwanted(methods);
  fields(storage_).factory = methods->original;
}

}  // namespace rasqal_ext::storage
