#pragma once

#include <optional>
#include <string>

#include "plugin/redland/handles.h"
#include "plugin/storage/store_name.h"

namespace rasqal_ext::storage {

/// What `--store` names, and a librdf world of its own to open it in.
/// The option `new` is left out: to Redland it means to throw away what is there.
class StoreAddress {
 public:
  explicit StoreAddress(const StoreName& name);
  StoreAddress(const StoreAddress&) = delete;
  StoreAddress& operator=(const StoreAddress&) = delete;

  const std::string& type() const { return type_; }
  const std::string& name() const { return name_; }
  librdf_world* world() const { return world_.get(); }

  std::optional<std::string> option(const char* key) const;
  void set_option(const char* key, const std::string& value);
  std::optional<bool> flag(const char* key) const;
  void set_flag(const char* key, bool value) { set_option(key, value ? "yes" : "no"); }
  void remove_option(const char* key);

  /// With the options as they are now. Null if Redland cannot; it must not outlive this.
  redland::Model open(const std::string& name);
  /// What Redland logged last.
  const std::string& last_error() const { return last_error_; }
  [[noreturn]] void refuse_missing() const;
  [[noreturn]] void refuse_unopened() const;

 private:
  static void free_world(librdf_world* world);

  std::string type_;
  std::string name_;
  std::string last_error_;
  redland::Owned<librdf_world, free_world> world_;
  redland::Owned<librdf_hash, librdf_free_hash> options_;
};

}  // namespace rasqal_ext::storage
