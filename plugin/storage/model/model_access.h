#pragma once

#include <absl/container/flat_hash_map.h>

#include <string>
#include <string_view>
#include <vector>

#include "datatypes/graph/dictionary.h"
#include "plugin/redland/handles.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// The calls into librdf for one model, in term ids. What the store logs as an error is thrown.
class ModelAccess {
 public:
  /// The statements that match a pattern, with every spelling of its object, a batch at a time.
  class Scan {
   public:
    /// `context` is a hint: statements of other contexts may come too.
    Scan(ModelAccess& access, TermId context, const Triple& pattern);
    /// Appends up to `most`. False once there are no more.
    bool read(std::vector<Quad>& quads, std::size_t most);

   private:
    bool open_next_spelling();

    ModelAccess& access_;
    TermId context_;
    Triple pattern_;
    std::vector<redland::Node> objects_;
    redland::Statement asked_;
    redland::Node asked_context_;
    redland::Stream stream_;
    const raptor_term* last_context_ = nullptr;
  };

  /// One stored statement, with its object as the store spells it.
  struct Copy {
    TermId context;
    redland::Node object;
  };

  explicit ModelAccess(librdf_model* model);

  Dictionary& terms() { return terms_; }
  /// The storage's type, such as `sqlite`.
  std::string_view type() const { return type_; }
  bool has_contexts() const { return has_contexts_; }

  std::vector<TermId> contexts();
  std::vector<Copy> copies_of(const Triple& triple);
  Copy new_copy(TermId context, const Triple& triple) { return {context, node(triple[2])}; }
  void add(const Triple& triple, const Copy& copy);
  void remove(const Triple& triple, const Copy& copy);

  bool begin();
  void commit();
  void roll_back() noexcept;

 private:
  class Call;

  redland::Node node(TermId term);
  redland::Statement statement(const Triple& triple, const raptor_term* object);
  std::vector<redland::Node> spellings(TermId object);
  TermId intern_object(raptor_term* object);
  std::vector<TermId> listed_contexts();
  std::vector<TermId> contexts_of_statements();
  /// Call it once for each statement of a stream, with the same `last`.
  const raptor_term* context_of(librdf_stream* stream, const raptor_term*& last) const;

  redland::Model model_;
  librdf_world* world_;
  std::string_view type_;
  bool has_contexts_;
  Dictionary terms_;
  /// Stored forms that cannot be guessed from the term, such as `"a"@EN-gb`.
  absl::flat_hash_map<TermId, std::vector<redland::Node>> odd_spellings_;
};

}  // namespace rasqal_ext::storage
