#include "plugin/storage/model/model_access.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <utility>

#include "datatypes/failure.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/sorting.h"
#include "plugin/redland/exact_booleans.h"
#include "plugin/redland/terms.h"
#include "plugin/storage/model/change_watch.h"
#include "plugin/storage/model/language_tags.h"

namespace rasqal_ext::storage {
namespace {

using redland::fields;
using redland::made;

void add_once(std::vector<redland::Node>& nodes, redland::Node node) {
  const auto same = [&](const redland::Node& known) {
    return raptor_term_equals(known.get(), node.get()) != 0;
  };
  if (std::ranges::none_of(nodes, same)) nodes.push_back(std::move(node));
}

}  // namespace

/// Takes the world's log over while the store works, since a failed read looks like an empty one.
class ModelAccess::Call {
 public:
  explicit Call(ModelAccess& access)
      : access_(access),
        world_(fields(access.world_)),
        data_(std::exchange(world_.log_data, this)),
        handler_(std::exchange(world_.log_handler, record)),
        booleans_(access.world_) {}
  ~Call() {
    world_.log_data = data_;
    world_.log_handler = handler_;
  }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  void require(bool succeeded, const char* action) const {
    if (succeeded && error_[0] == '\0') return;
    throw StoreFailure("the " + std::string(access_.type_) + " store could not " + action +
                       (error_[0] != '\0' ? ": " : "") + error_.data());
  }

 private:
  static int record(void* self, librdf_log_message* message) {
    auto& error = static_cast<Call*>(self)->error_;
    if (message->level >= LIBRDF_LOG_ERROR && error[0] == '\0') {
      std::snprintf(error.data(), error.size(), "%s", message->message);
    }
    return 1;
  }

  ModelAccess& access_;
  redland::LibrdfWorld& world_;
  void* data_;
  librdf_log_func handler_;
  redland::ExactBooleans booleans_;
  std::array<char, 400> error_{};
};

Triple ModelAccess::intern(const librdf_statement& statement) {
  const Triple triple = ModelReader::intern(statement);
  if (statement.object == nullptr || statement.object->type != RAPTOR_TERM_TYPE_LITERAL) return triple;
  const raptor_term_literal_value& stored = statement.object->value.literal;
  const std::string_view language = stored.language != nullptr ? redland::chars(stored.language) : "";
  const std::string_view datatype = stored.datatype != nullptr ? redland::text_of(stored.datatype) : "";
  stored_spellings_.note(
      triple, unusual_spelling(terms_[triple[2]], {redland::chars(stored.string), stored.string_len},
                               language, datatype));
  return triple;
}

redland::Node ModelAccess::node(TermId term) {
  return redland::to_node(librdf_world_get_raptor(world_), terms_[term]);
}

redland::Statement ModelAccess::statement(const Triple& triple, const raptor_term* object) {
  redland::Statement statement{made(librdf_new_statement(world_))};
  statement->subject = node(triple[0]).release();
  statement->predicate = node(triple[1]).release();
  if (object != nullptr) statement->object = raptor_term_copy(const_cast<raptor_term*>(object));
  return statement;
}

/// The stores tell apart what RDF 1.1 does not: "a" and "a"^^xsd:string, `@en` and `@EN`.
std::vector<redland::Node> ModelAccess::spellings(TermId object) {
  raptor_world* raptor = librdf_world_get_raptor(world_);
  const Value& value = terms_[object];
  std::vector<redland::Node> nodes;
  nodes.push_back(node(object));
  if (value.is(Kind::String)) {
    add_once(nodes, redland::new_literal_node(raptor, value.lexical(), value.datatype_iri(), {}));
  } else if (value.is(Kind::LangString)) {
    for (const std::string& tag : usual_cases(std::string(value.language())))
      add_once(nodes, redland::new_literal_node(raptor, value.text(), {}, tag));
  }
  for (const Value& seen : stored_spellings_.unusual(object)) add_once(nodes, redland::to_node(raptor, seen));
  return nodes;
}

TermId ModelAccess::context_of(librdf_stream* stream) {
  return has_contexts_ ? redland::intern(terms_, librdf_stream_get_context2(stream)) : no_context;
}

class ModelAccess::StreamScan final : public Scan {
 public:
  StreamScan(ModelAccess& access, TermId context, const Triple& pattern);
  bool read(std::vector<Quad>& quads, std::size_t most) override;

 private:
  bool open_next_spelling();

  ModelAccess& access_;
  TermId context_;
  Triple pattern_;
  std::vector<redland::Node> objects_;
  redland::Statement asked_;
  redland::Node asked_context_;
  redland::Stream stream_;
};

ModelAccess::StreamScan::StreamScan(ModelAccess& access, TermId context, const Triple& pattern)
    : access_(access), context_(context), pattern_(pattern) {
  const TermTable& terms = access.terms_;
  if (!access.can_hold_characters_of(terms[pattern[2]])) return;
  if (terms[pattern[0]].is_literal() || (pattern[1] != no_term && !terms[pattern[1]].is(Kind::Iri))) return;
  objects_ = access.spellings(pattern[2]);
}

bool ModelAccess::StreamScan::open_next_spelling() {
  stream_.reset();
  if (objects_.empty()) return false;
  asked_ = access_.statement(pattern_, objects_.back().get());
  objects_.pop_back();
  librdf_model* model = access_.model_.get();
  const Call call(access_);
  if (pattern_ != Triple{}) {
    stream_.reset(librdf_model_find_statements(model, asked_.get()));
  } else if (context_ != every_context && context_ != no_context) {
    asked_context_ = access_.node(context_);
    stream_.reset(librdf_model_context_as_stream(model, asked_context_.get()));
  } else {
    stream_.reset(librdf_model_as_stream(model));
  }
  call.require(true, "be read");
  return true;
}

bool ModelAccess::StreamScan::read(std::vector<Quad>& quads, std::size_t most) {
  do {
    const Call call(access_);
    for (; most != 0 && librdf_stream_end(stream_.get()) == 0; librdf_stream_next(stream_.get()), --most) {
      current_budget().tick(16);
      const Triple triple = access_.intern(*librdf_stream_get_object(stream_.get()));
      if (matches(pattern_, triple))
        quads.push_back({triple, asked_context_ ? context_ : access_.context_of(stream_.get())});
    }
    call.require(true, "be read");
    if (most == 0) return true;
  } while (open_next_spelling());
  return false;
}

std::unique_ptr<ModelReader::Scan> ModelAccess::scan(TermId context, const Triple& pattern) {
  return std::make_unique<StreamScan>(*this, context, pattern);
}

std::vector<TermId> ModelAccess::contexts_of(const Triple& triple) {
  std::vector<TermId> holders;
  for (const Copy& copy : copies_of(triple)) holders.push_back(copy.context);
  return holders;
}

std::vector<TermId> ModelAccess::contexts() {
  if (!has_contexts_) return {};
  std::vector<TermId> names = traits_.lists_contexts ? listed_contexts() : contexts_of_statements();
  sort_without_repeats(names);
  std::erase(names, no_term);
  return names;
}

std::vector<TermId> ModelAccess::contexts_of_statements() {
  std::vector<TermId> names;
  const Call call(*this);
  const redland::Stream all{librdf_model_as_stream(model_.get())};
  for (; librdf_stream_end(all.get()) == 0; librdf_stream_next(all.get())) {
    current_budget().tick(16);
    names.push_back(redland::intern(terms_, librdf_stream_get_context2(all.get())));
  }
  call.require(true, "list its contexts");
  return names;
}

std::vector<TermId> ModelAccess::listed_contexts() {
  std::vector<TermId> names;
  const Call call(*this);
  const redland::Owned<librdf_iterator, librdf_free_iterator> each{librdf_model_get_contexts(model_.get())};
  for (; each && librdf_iterator_end(each.get()) == 0; librdf_iterator_next(each.get())) {
    names.push_back(
        redland::intern(terms_, static_cast<librdf_node*>(librdf_iterator_get_object(each.get()))));
  }
  call.require(true, "list its contexts");
  return names;
}

std::vector<ModelAccess::Copy> ModelAccess::copies_of(const Triple& triple) {
  std::vector<Copy> copies;
  if (!can_hold_characters_of(terms_[triple[2]])) return copies;
  for (const redland::Node& object : spellings(triple[2])) {
    const redland::Statement asked = statement(triple, object.get());
    const Call call(*this);
    const redland::Node predicate{raptor_term_copy(asked->predicate)};
    // A subject may have any number of objects, but few predicates lead to one.
    if (traits_.scans_for_whole_triples) redland::Node{std::exchange(asked->predicate, nullptr)}.reset();
    const redland::Stream stream{librdf_model_find_statements(model_.get(), asked.get())};
    for (; librdf_stream_end(stream.get()) == 0; librdf_stream_next(stream.get())) {
      const librdf_statement& found = *librdf_stream_get_object(stream.get());
      if (raptor_term_equals(found.predicate, predicate.get()) != 0 &&
          raptor_term_equals(found.object, object.get()) != 0)
        copies.push_back({context_of(stream.get()), redland::Node{raptor_term_copy(object.get())}});
    }
    call.require(true, "be read");
  }
  return copies;
}

void ModelAccess::add(const Triple& triple, const Copy& copy) {
  const redland::Statement added = statement(triple, copy.object.get());
  const redland::Node context = node(copy.context);
  const Call call(*this);
  if (!context && traits_.add_new_statement != nullptr) {
    ChangeWatch::announce(storage(), *added);
    call.require(traits_.add_new_statement(storage(), added.get()), "add a statement");
    return;
  }
  call.require((context ? librdf_model_context_add_statement(model_.get(), context.get(), added.get())
                        : librdf_model_add_statement(model_.get(), added.get())) == 0,
               "add a statement");
}

void ModelAccess::remove(const Triple& triple, const Copy& copy) {
  const redland::Statement removed = statement(triple, copy.object.get());
  const redland::Node context = node(copy.context);
  const Call call(*this);
  call.require((context ? librdf_model_context_remove_statement(model_.get(), context.get(), removed.get())
                        : librdf_model_remove_statement(model_.get(), removed.get())) == 0,
               "remove a statement");
}

void ModelAccess::sync() {
  const Call call(*this);
  call.require(librdf_model_sync(model_.get()) == 0, "be saved");
}

}  // namespace rasqal_ext::storage
