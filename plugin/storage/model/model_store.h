#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <optional>
#include <vector>

#include "plugin/storage/model/model_access.h"
#include "plugin/storage/store.h"

namespace rasqal_ext::storage {

/// Any Redland model, read and changed in place, for one run of one query.
///
/// A predicate that the query keeps looking up is read once into an index of its own, which turns
/// a nested loop over a slow store into a hash join.
class ModelStore final : public Store {
 public:
  explicit ModelStore(librdf_model* model);
  ~ModelStore() override;

  Dictionary& terms() override { return access_.terms(); }
  bool match(TermId context, const Triple& pattern, TripleSink sink) override;
  double estimate(TermId context, const Triple& pattern, unsigned also_bound) override;
  std::vector<TermId> contexts() override;
  bool has_context(TermId name) override;
  std::vector<TermId> contexts_of(const Triple& triple) override;
  bool insert(TermId context, const Triple& triple) override;
  bool erase(TermId context, const Triple& triple) override;
  bool begin() override { return access_.begin(); }
  void commit() override { access_.commit(); }
  void roll_back() noexcept override { access_.roll_back(); }

 private:
  class Slice;
  class OpenScan;
  struct Demand {
    std::size_t lookups = 0;
    std::size_t blank_lookups = 0;
    std::size_t scans = 0;
    std::shared_ptr<Slice> slice;
  };

  bool needs_scan(const Triple& pattern) const;
  std::shared_ptr<Slice> slice_for(const Triple& pattern);
  bool match_in_store(TermId context, const Triple& pattern, TripleSink sink);
  void change(const Triple& triple, TermId context, const std::vector<ModelAccess::Copy>& copies, bool add);

  ModelAccess access_;
  /// By predicate; `no_term` stands for the patterns that have none.
  absl::flat_hash_map<TermId, Demand> demands_;
  std::optional<std::vector<TermId>> contexts_;
  std::vector<OpenScan*> open_scans_;
};

}  // namespace rasqal_ext::storage
