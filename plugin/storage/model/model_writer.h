#pragma once

#include <vector>

#include "plugin/storage/model/model_access.h"

namespace rasqal_ext::storage {

/// Makes a request's changes in a Redland model step by step, with a log from which they are undone if one
/// fails.
class ModelWriter : public Writer {
 public:
  explicit ModelWriter(ModelAccess& access) : access_(access) {}

  void require_storable(const Value& term) const override { access_.require_storable(term); }
  void require_context(const Value& name) const override;
  void commit(const Changes& changes, const Dictionary& terms, const Snapshot& read) override;

 protected:
  void apply(const Changes& changes);
  /// Throws unless the model is then where the store keeps it.
  virtual void save() { access_.sync(); }
  /// The same, once a failed commit has been undone.
  virtual void save_undone() { save(); }
  virtual bool is_undoable() const { return true; }

  ModelAccess& access_;

 private:
  using Copy = ModelAccess::Copy;
  struct Step {
    Triple triple;
    Copy copy;
    bool added;
  };

  void erase(const Triple& triple, const Changes& changes);
  void insert(const Triple& triple, TermId context);
  void perform(const Triple& triple, const Copy& copy, bool adds);
  void undo(const char* cause);

  std::vector<Step> log_;
};

}  // namespace rasqal_ext::storage
