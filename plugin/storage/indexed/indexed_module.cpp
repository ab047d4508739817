#include "plugin/storage/indexed/indexed_module.h"

#include <algorithm>
#include <exception>
#include <type_traits>

#include "datatypes/failure.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::storage {
namespace {

using redland::fields;
using redland::made;
using Instance = std::shared_ptr<IndexedStore>;

Instance& instance_of(librdf_storage* storage) {
  return *static_cast<Instance*>(librdf_storage_get_instance(storage));
}

/// Runs a storage method, logging what it throws.
template <class Body>
std::invoke_result_t<Body> logged(librdf_world* world, std::invoke_result_t<Body> on_failure,
                                  Body body) noexcept {
  try {
    return body();
  } catch (const std::exception& error) {
    librdf_log(world, 0, LIBRDF_LOG_ERROR, LIBRDF_FROM_STORAGE, nullptr, "indexed storage: %s", error.what());
    return on_failure;
  }
}

/// What a stream or an iterator hands out. It is a copy, so the model may change meanwhile.
class Listing {
 public:
  explicit Listing(librdf_storage* storage)
      : world_(librdf_storage_get_world(storage)), snapshot_(instance_of(storage)->snapshot()) {}

  const Snapshot& snapshot() const { return *snapshot_; }
  void add(const Quad& quad) { quads_.push_back(quad); }

  static int at_end(void* self) { return of(self).position_ >= of(self).quads_.size() ? 1 : 0; }
  static int advance(void* self) {
    ++of(self).position_;
    of(self).statement_.reset();
    of(self).context_.reset();
    return at_end(self);
  }
  static void* get_from_stream(void* self, int part) {
    return logged(of(self).world_, nullptr, [&]() -> void* {
      if (part == LIBRDF_STREAM_GET_METHOD_GET_OBJECT) return of(self).statement();
      return of(self).context();
    });
  }
  static void* get_from_iterator(void* self, int part) {
    if (part != LIBRDF_ITERATOR_GET_METHOD_GET_OBJECT) return nullptr;
    return get_from_stream(self, LIBRDF_STREAM_GET_METHOD_GET_CONTEXT);
  }
  static void finish(void* self) { delete &of(self); }

 private:
  static Listing& of(void* self) { return *static_cast<Listing*>(self); }
  redland::Node node(TermId term) {
    return redland::to_node(librdf_world_get_raptor(world_), snapshot_->terms().at(term));
  }

  librdf_statement* statement() {
    if (!statement_) {
      const Triple& triple = quads_.at(position_).triple;
      redland::Statement statement{made(librdf_new_statement(world_))};
      statement->subject = node(triple[0]).release();
      statement->predicate = node(triple[1]).release();
      statement->object = node(triple[2]).release();
      statement_ = std::move(statement);
    }
    return statement_.get();
  }
  librdf_node* context() {
    if (!context_) context_ = node(quads_.at(position_).context);
    return context_.get();
  }

  librdf_world* world_;
  std::shared_ptr<const Snapshot> snapshot_;
  std::vector<Quad> quads_;
  std::size_t position_ = 0;
  redland::Statement statement_;
  redland::Node context_;
};

/// False when the node is one that the snapshot lacks. A null node is `no_term`.
bool look_up(const Snapshot& store, const librdf_node* node, TermId& id) {
  id = no_term;
  if (node == nullptr) return true;
  const Value term = redland::to_value(*node);
  id = store.terms().find(term, term_hash(term));
  return id != no_term;
}

bool look_up(const Snapshot& store, const librdf_statement* statement, Triple& pattern) {
  pattern = {};
  return statement == nullptr ||
         (look_up(store, statement->subject, pattern[0]) &&
          look_up(store, statement->predicate, pattern[1]) && look_up(store, statement->object, pattern[2]));
}

void require_complete(const librdf_statement* statement) {
  if (statement == nullptr || statement->subject == nullptr || statement->predicate == nullptr ||
      statement->object == nullptr)
    throw Failure("the statement is incomplete");
}

std::vector<TermId> all_contexts(const Snapshot& store) {
  std::vector<TermId> contexts = store.contexts();
  contexts.insert(contexts.begin(), no_context);
  return contexts;
}

/// A null `context` stands for all of them.
librdf_stream* find_in(librdf_storage* storage, librdf_statement* statement, librdf_node* context) {
  librdf_world* world = librdf_storage_get_world(storage);
  return logged(world, nullptr, [&] {
    auto listing = std::make_unique<Listing>(storage);
    const Snapshot& store = listing->snapshot();
    Triple pattern;
    TermId name = no_term;
    if (look_up(store, statement, pattern) && look_up(store, context, name)) {
      for (const TermId each : context != nullptr ? std::vector{name} : all_contexts(store)) {
        store.match(each, pattern, [&](std::span<const Triple> triples) {
          for (const Triple& triple : triples) listing->add({triple, each});
          return true;
        });
      }
    }
    librdf_stream* stream = made(librdf_new_stream(world, listing.get(), Listing::at_end, Listing::advance,
                                                   Listing::get_from_stream, Listing::finish));
    std::ignore = listing.release();
    return stream;
  });
}

librdf_iterator* list_contexts(librdf_storage* storage) {
  librdf_world* world = librdf_storage_get_world(storage);
  return logged(world, nullptr, [&] {
    auto listing = std::make_unique<Listing>(storage);
    for (const TermId name : listing->snapshot().contexts()) listing->add({{}, name});
    librdf_iterator* iterator =
        made(librdf_new_iterator(world, listing.get(), Listing::at_end, Listing::advance,
                                 Listing::get_from_iterator, Listing::finish));
    std::ignore = listing.release();
    return iterator;
  });
}

template <class Body>
int with_store(librdf_storage* storage, Body body) {
  return logged(librdf_storage_get_world(storage), -1, [&]() -> int { return body(*instance_of(storage)); });
}

int add(librdf_storage* storage, librdf_node* context, librdf_statement* statement) {
  return with_store(storage, [&](IndexedStore& store) {
    require_complete(statement);
    store.stage([&](TermTable& terms) {
      return Quad{{redland::intern(terms, statement->subject), redland::intern(terms, statement->predicate),
                   redland::intern(terms, statement->object)},
                  redland::intern(terms, context)};
    });
    return 0;
  });
}

int remove(librdf_storage* storage, librdf_node* context, librdf_statement* statement) {
  return with_store(storage, [&](IndexedStore& store) {
    require_complete(statement);
    const std::array triple{redland::to_value(*statement->subject), redland::to_value(*statement->predicate),
                            redland::to_value(*statement->object)};
    return store.erase(context != nullptr ? redland::to_value(*context) : Value(), triple) ? 0 : 1;
  });
}

int contains(librdf_storage* storage, librdf_statement* statement) {
  return with_store(storage, [&](IndexedStore& store) {
    const std::shared_ptr<const Snapshot> snapshot = store.snapshot();
    Triple triple;
    return look_up(*snapshot, statement, triple) && snapshot->has_match(every_context, triple);
  });
}

int count(librdf_storage* storage) {
  return with_store(storage, [](IndexedStore& store) {
    const std::shared_ptr<const Snapshot> snapshot = store.snapshot();
    std::size_t total = 0;
    for (const TermId context : all_contexts(*snapshot)) total += snapshot->size(context);
    return static_cast<int>(total);
  });
}

int init(librdf_storage* storage, const char* /*name*/, librdf_hash* options) {
  if (options != nullptr) librdf_free_hash(options);
  return logged(librdf_storage_get_world(storage), 1, [&] {
    librdf_storage_set_instance(storage, new Instance(std::make_shared<IndexedStore>()));
    return 0;
  });
}

librdf_node* feature(librdf_storage* storage, librdf_uri* name) {
  if (name == nullptr || redland::text_of(name) != LIBRDF_MODEL_FEATURE_CONTEXTS) return nullptr;
  return librdf_new_node_from_literal(librdf_storage_get_world(storage), redland::bytes("1"), nullptr, 0);
}

void describe(librdf_storage_factory* factory) {
  using Storage = librdf_storage*;
  factory->version = LIBRDF_STORAGE_INTERFACE_VERSION;
  factory->init = init;
  factory->terminate = [](Storage storage) {
    delete static_cast<Instance*>(librdf_storage_get_instance(storage));
  };
  factory->open = [](Storage, librdf_model*) { return 0; };
  factory->close = [](Storage) { return 0; };
  factory->size = count;
  factory->add_statement = [](Storage storage, librdf_statement* added) {
    return add(storage, nullptr, added);
  };
  factory->remove_statement = [](Storage storage, librdf_statement* gone) {
    return remove(storage, nullptr, gone);
  };
  factory->contains_statement = contains;
  factory->serialise = [](Storage storage) { return find_in(storage, nullptr, nullptr); };
  factory->find_statements = [](Storage storage, librdf_statement* pattern) {
    return find_in(storage, pattern, nullptr);
  };
  factory->context_add_statement = add;
  factory->context_remove_statement = remove;
  factory->context_serialise = [](Storage storage, librdf_node* context) {
    return find_in(storage, nullptr, context);
  };
  factory->find_statements_in_context = find_in;
  factory->get_contexts = list_contexts;
  factory->get_feature = feature;
}

}  // namespace

void register_indexed_storage(librdf_world* world) {
  librdf_storage_register_factory(world, "indexed", "Indexed triples in memory", describe);
}

std::shared_ptr<IndexedStore> indexed_store_of(librdf_storage* storage) {
  return storage != nullptr && fields(storage).factory->init == init ? instance_of(storage) : nullptr;
}

}  // namespace rasqal_ext::storage
