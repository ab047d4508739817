#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "plugin/redland/handles.h"
#include "plugin/storage/lazy_terms.h"
#include "plugin/storage/model/traits.h"
#include "plugin/storage/store.h"
#include "plugin/storage/stored_spellings.h"

namespace rasqal_ext::storage {

/// A way to read the statements of one Redland model, in term ids.
class ModelReader {
 public:
  /// The statements that match a pattern, with every spelling of its object, a batch at a time.
  class Scan {
   public:
    virtual ~Scan() = default;
    /// Appends up to `most`. False once there are no more.
    virtual bool read(std::vector<Quad>& quads, std::size_t most) = 0;
  };

  /// While it lives, the reader uses a copy of its model, with the same ids.
  class Substitution {
   public:
    Substitution(ModelReader& reader, redland::Model copy)
        : reader_(reader), original_(std::exchange(reader.model_, std::move(copy))) {}
    ~Substitution() { reader_.model_ = std::move(original_); }
    Substitution(const Substitution&) = delete;
    Substitution& operator=(const Substitution&) = delete;

   private:
    ModelReader& reader_;
    redland::Model original_;
  };

  /// Messages give the `type`, if it is not that of the model's storage.
  ModelReader(librdf_model* model, const StoreTraits& traits, const char* type = nullptr);
  virtual ~ModelReader() = default;

  librdf_model* model() const { return model_.get(); }

  const LazyTerms& stored_terms() const { return stored_terms_; }
  const TermTable& terms() const { return terms_; }
  const StoredSpellings& stored_spellings() const { return stored_spellings_; }
  librdf_storage* storage() const { return librdf_model_get_storage(model_.get()); }
  const StoreTraits& traits() const { return traits_; }
  /// The storage's type, such as `sqlite`.
  std::string_view type() const { return type_; }
  bool has_contexts() const { return has_contexts_; }
  /// False for a term with a zero character, if the store would cut it there.
  bool can_hold_characters_of(const Value& term) const;
  /// Refuses what the store would cut short, or what the caller has a reason against.
  void require_storable(const Value& term, const char* other_reason = nullptr) const;

  /// `context` is a hint: statements of other contexts may come too.
  virtual std::unique_ptr<Scan> scan(TermId context, const Triple& pattern) = 0;
  /// Whether it knows, without asking the store, that no statement has the term.
  virtual bool lacks(TermId /*term*/) const { return false; }
  /// A pattern that has all the matches of this one, and is better to scan for.
  virtual Triple widened(const Triple& pattern) const;
  /// Whether the store has no index for the pattern, and so reads all its statements.
  virtual bool needs_scan(const Triple& pattern) const;
  /// As in Snapshot. Empty if the store has no statistics.
  virtual std::optional<double> estimate(TermId /*context*/, const Triple& /*pattern*/,
                                         unsigned /*also_bound*/) {
    return std::nullopt;
  }
  /// As in Snapshot.
  virtual Delegate* delegate() { return nullptr; }
  /// In order.
  virtual std::vector<TermId> contexts() = 0;
  virtual std::vector<TermId> contexts_of(const Triple& triple) = 0;
  /// A term that is missing, or that the store may turn into another, gives `no_term`.
  virtual Triple intern(const librdf_statement& statement);
  /// Whether it is a graph that can be read by name, although `contexts` leaves it out.
  virtual bool has_unlisted_context(TermId /*name*/) const { return false; }
  /// Reads what it needs of the terms that have ids, since the store may be about to lose them.
  virtual void detach_terms() {}
  /// Whether it goes on giving the same statements when the model changes.
  virtual bool keeps_versions() const { return false; }

 protected:
  redland::Model model_;
  librdf_world* world_;
  std::string_view type_;
  const StoreTraits& traits_;
  bool has_contexts_;
  LazyTerms stored_terms_;
  TermTable& terms_ = stored_terms_.table();
  StoredSpellings stored_spellings_{terms_};
};

}  // namespace rasqal_ext::storage
