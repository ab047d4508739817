#pragma once

#include <string>

#include "plugin/redland/handles.h"

namespace rasqal_ext::storage {

/// The Redland model that `--store TYPE:NAME[:OPTIONS]` names, in a librdf world of its own.
class PersistentModel {
 public:
  /// An existing store is never emptied. A missing one is made only if `may_create`.
  PersistentModel(const std::string& specification, bool may_create);
  PersistentModel(const PersistentModel&) = delete;
  PersistentModel& operator=(const PersistentModel&) = delete;

  librdf_model* get() const { return model_.get(); }

 private:
  bool open(const std::string& type, const std::string& name, const std::string& options);

  std::string last_error_;
  redland::Owned<librdf_world, librdf_free_world> world_;
  redland::Model model_;
};

}  // namespace rasqal_ext::storage
