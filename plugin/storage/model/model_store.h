#pragma once

#include <memory>
#include <utility>

#include "plugin/storage/model/model_snapshot.h"
#include "plugin/storage/model/model_writer.h"

namespace rasqal_ext::storage {

/// A Redland model as the store of one request, read and changed through librdf's calls.
template <class KindOfWriter = ModelWriter>
class ModelStore : public Store {
 public:
  /// `owner` is kept until the model has been let go of.
  ModelStore(librdf_model* model, const StoreTraits& traits, std::shared_ptr<void> owner = nullptr)
      : owner_(std::move(owner)), access_(model, traits) {}

  std::shared_ptr<const Snapshot> snapshot() override { return std::make_shared<ModelSnapshot>(access_); }
  std::unique_ptr<Writer> begin() override { return std::make_unique<KindOfWriter>(access_); }
  bool holds_contexts() const override { return access_.has_contexts(); }

 protected:
  std::shared_ptr<void> owner_;
  ModelAccess access_;
};

}  // namespace rasqal_ext::storage
