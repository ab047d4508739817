#include "plugin/storage/model/model_access.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdio>
#include <utility>

#include "datatypes/failure.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/vocabulary.h"
#include "plugin/redland/layouts.h"
#include "plugin/redland/terms.h"

namespace rasqal_ext::storage {
namespace {

using redland::fields;
using redland::made;

char upper(char letter) { return static_cast<char>(std::toupper(static_cast<unsigned char>(letter))); }

/// A lower-case tag as BCP 47 recommends writing it: `zh-Hant-TW`.
std::string conventional_case(std::string tag) {
  for (std::size_t dash = tag.find('-'); dash != std::string::npos;) {
    const std::size_t start = dash + 1;
    dash = tag.find('-', start);
    const std::size_t length = std::min(dash, tag.size()) - start;
    if (length == 2 || length == 4) tag[start] = upper(tag[start]);
    if (length == 2) tag[start + 1] = upper(tag[start + 1]);
  }
  return tag;
}

void add_once(std::vector<redland::Node>& nodes, redland::Node node) {
  const auto same = [&](const redland::Node& known) {
    return raptor_term_equals(known.get(), node.get()) != 0;
  };
  if (std::ranges::none_of(nodes, same)) nodes.push_back(std::move(node));
}

bool has_zero(const Value& term) {
  return term.is_literal() && term.lexical().find('\0') != std::string::npos;
}

/// Refuses what a SQL store would cut short, or overrun its own buffer with.
void require_storable(std::string_view store, const Value& term) {
  if (!term.is_bound() || (store != "sqlite" && store != "postgresql")) return;
  constexpr std::ptrdiff_t spare_bytes_for_escapes = 5;
  const std::string text = term.lexical();
  const auto needs_escape = [](char letter) { return letter == '\'' || letter == '\\'; };
  const char* excess = has_zero(term) ? "a zero character" : nullptr;
  if (store == "postgresql" && term.is_resource() &&
      std::ranges::count_if(text, needs_escape) > spare_bytes_for_escapes)
    excess = "more than five apostrophes";
  if (excess == nullptr) return;
  throw Failure("the " + std::string(store) + " store cannot hold " + to_turtle(term) + ", which has " +
                excess);
}

}  // namespace

/// Takes the world's log over while the store works, since a failed read looks like an empty one.
class ModelAccess::Call {
 public:
  explicit Call(ModelAccess& access)
      : access_(access),
        world_(fields(access.world_)),
        data_(std::exchange(world_.log_data, this)),
        handler_(std::exchange(world_.log_handler, record)) {}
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
    // The PostgreSQL store says this, wrongly, for every call inside a transaction.
    const bool spurious = std::string_view(message->message).starts_with("Unable to find busy connection");
    if (message->level >= LIBRDF_LOG_ERROR && !spurious && error[0] == '\0') {
      std::snprintf(error.data(), error.size(), "%s", message->message);
    }
    return 1;
  }

  ModelAccess& access_;
  redland::LibrdfWorld& world_;
  void* data_;
  librdf_log_func handler_;
  std::array<char, 400> error_{};
};

ModelAccess::ModelAccess(librdf_model* model)
    : world_(librdf_storage_get_world(librdf_model_get_storage(model))),
      type_(fields(librdf_model_get_storage(model)).factory->name),
      has_contexts_(librdf_model_supports_contexts(model) != 0) {
  redland::librdf_model_add_reference(model);
  model_.reset(model);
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
    std::string tag(value.language());
    add_once(nodes, redland::new_literal_node(raptor, value.text(), {}, conventional_case(tag)));
    std::ranges::transform(tag, tag.begin(), upper);
    add_once(nodes, redland::new_literal_node(raptor, value.text(), {}, tag));
  }
  if (const auto odd = odd_spellings_.find(object); odd != odd_spellings_.end()) {
    for (const redland::Node& seen : odd->second)
      add_once(nodes, redland::Node{raptor_term_copy(seen.get())});
  }
  return nodes;
}

TermId ModelAccess::intern_object(raptor_term* object) {
  const TermId id = redland::intern(terms_, object);
  if (object->type != RAPTOR_TERM_TYPE_LITERAL) return id;
  const Value& value = terms_[id];
  const raptor_term_literal_value& stored = object->value.literal;
  const bool odd = stored.datatype != nullptr
                       ? !value.is_literal() || value.datatype_iri() != redland::text_of(stored.datatype)
                       : stored.language != nullptr && value.language() != redland::chars(stored.language);
  if (odd) add_once(odd_spellings_[id], redland::Node{raptor_term_copy(object)});
  return id;
}

const raptor_term* ModelAccess::context_of(librdf_stream* stream, const raptor_term*& last) const {
  if (!has_contexts_) return nullptr;
  const raptor_term* given = librdf_stream_get_context2(stream);
  // The sqlite store makes a new node for each context, and leaves the last one there when there is none.
  return std::exchange(last, given) == given && type_ == "sqlite" ? nullptr : given;
}

ModelAccess::Scan::Scan(ModelAccess& access, TermId context, const Triple& pattern)
    : access_(access), context_(context), pattern_(pattern) {
  const Dictionary& terms = access.terms_;
  if (access.type_ == "sqlite" && has_zero(terms[pattern[2]])) return;
  if (terms[pattern[0]].is_literal() || (pattern[1] != no_term && !terms[pattern[1]].is(Kind::Iri))) return;
  objects_ = access.spellings(pattern[2]);
}

bool ModelAccess::Scan::open_next_spelling() {
  stream_.reset();
  last_context_ = nullptr;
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

bool ModelAccess::Scan::read(std::vector<Quad>& quads, std::size_t most) {
  Dictionary& terms = access_.terms_;
  do {
    const Call call(access_);
    for (; most != 0 && librdf_stream_end(stream_.get()) == 0; librdf_stream_next(stream_.get()), --most) {
      current_budget().tick(16);
      const librdf_statement& found = *librdf_stream_get_object(stream_.get());
      const Triple triple{redland::intern(terms, found.subject), redland::intern(terms, found.predicate),
                          access_.intern_object(found.object)};
      const raptor_term* context = access_.context_of(stream_.get(), last_context_);
      if (!matches(pattern_, triple)) continue;
      quads.push_back({triple, asked_context_ ? context_ : redland::intern(terms, context)});
    }
    call.require(true, "be read");
    if (most == 0) return true;
  } while (open_next_spelling());
  return false;
}

std::vector<TermId> ModelAccess::contexts() {
  if (!has_contexts_) return {};
  // That store's list ends, with a double free, at the first statement without a context.
  std::vector<TermId> names = type_ == "postgresql" ? contexts_of_statements() : listed_contexts();
  std::ranges::sort(names);
  names.erase(std::unique(names.begin(), names.end()), names.end());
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
  if (type_ == "sqlite" && has_zero(terms_[triple[2]])) return copies;
  for (const redland::Node& object : spellings(triple[2])) {
    const redland::Statement asked = statement(triple, object.get());
    const Call call(*this);
    // Matching three terms is a scan in the hashes store, and this is a lookup.
    if (type_ == "hashes") redland::Node{std::exchange(asked->object, nullptr)}.reset();
    const redland::Stream stream{librdf_model_find_statements(model_.get(), asked.get())};
    const raptor_term* last_context = nullptr;
    for (; librdf_stream_end(stream.get()) == 0; librdf_stream_next(stream.get())) {
      const raptor_term* context = context_of(stream.get(), last_context);
      if (raptor_term_equals(librdf_stream_get_object(stream.get())->object, object.get()) == 0) continue;
      copies.push_back({redland::intern(terms_, context), redland::Node{raptor_term_copy(object.get())}});
    }
    call.require(true, "be read");
  }
  return copies;
}

void ModelAccess::add(const Triple& triple, const Copy& copy) {
  for (const TermId term : {triple[0], triple[1], triple[2], copy.context})
    require_storable(type_, terms_[term]);
  if (type_ == "sqlite" && terms_[copy.context].is(Kind::Blank))
    throw Failure("the sqlite store cannot hold a graph that is named by a blank node");
  const redland::Statement added = statement(triple, copy.object.get());
  const redland::Node context = node(copy.context);
  const Call call(*this);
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

bool ModelAccess::begin() {
  // That store inserts every node and ignores duplicate keys, but a duplicate key aborts a transaction.
  if (type_ == "postgresql") return false;
  const Call refusal_is_no_error(*this);
  return librdf_model_transaction_start(model_.get()) == 0;
}

void ModelAccess::commit() {
  const Call call(*this);
  call.require(librdf_model_transaction_commit(model_.get()) == 0, "commit");
}

void ModelAccess::roll_back() noexcept {
  const Call nothing_more_can_be_done(*this);
  librdf_model_transaction_rollback(model_.get());
}

}  // namespace rasqal_ext::storage
