#include "plugin/storage/model/store_address.h"

#include <dlfcn.h>

#include <mutex>

#include "plugin/storage/store.h"

namespace rasqal_ext::storage {
namespace {

using redland::made;
using Text = redland::Owned<char, librdf_free_memory>;

/// Redland loads its modules with libltdl, whose state belongs to the process.
std::mutex loading_modules;

bool has_storage(librdf_world* world, const std::string& type) {
  const char* name = nullptr;
  for (unsigned index = 0; librdf_storage_enumerate(world, index, &name, nullptr) == 0; ++index) {
    if (name == type) return true;
  }
  return false;
}

/// Redland calls a module only for the world that loaded it, and unloads it with that one.
void register_loaded_module(librdf_world* world, const std::string& type) {
  const redland::Owned<void, dlclose> module{
      dlopen(("librdf_storage_" + type + ".so").c_str(), RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE)};
  if (!module) return;
  if (void* entry = dlsym(module.get(), "librdf_storage_module_register_factory"))
    reinterpret_cast<void (*)(librdf_world*)>(entry)(world);
}

}  // namespace

void StoreAddress::free_world(librdf_world* world) {
  const std::lock_guard guard(loading_modules);
  librdf_free_world(world);
}

StoreAddress::StoreAddress(const StoreName& name) : type_(name.type), name_(name.name) {
  const std::lock_guard guard(loading_modules);
  world_.reset(made(librdf_new_world()));
  librdf_world_set_logger(world(), &last_error_, [](void* error, librdf_log_message* message) {
    try {
      if (message->level >= LIBRDF_LOG_ERROR) *static_cast<std::string*>(error) = message->message;
    } catch (const std::bad_alloc&) {
      return 0;
    }
    return 1;
  });
  librdf_world_open(world());
  if (!has_storage(world(), type_)) register_loaded_module(world(), type_);
  options_.reset(made(librdf_new_hash_from_string(world(), nullptr, name.options.c_str())));
  remove_option("new");
}

std::optional<std::string> StoreAddress::option(const char* key) const {
  const Text value{librdf_hash_get(options_.get(), key)};
  return value ? std::optional<std::string>(value.get()) : std::nullopt;
}

std::optional<bool> StoreAddress::flag(const char* key) const {
  const int value = librdf_hash_get_as_boolean(options_.get(), key);
  return value >= 0 ? std::optional(value != 0) : std::nullopt;
}

void StoreAddress::set_option(const char* key, const std::string& value) {
  remove_option(key);
  if (librdf_hash_put_strings(options_.get(), key, value.c_str()) != 0) throw std::bad_alloc();
}

void StoreAddress::remove_option(const char* key) {
  while (Text{librdf_hash_get_del(options_.get(), key)}) continue;
}

redland::Model StoreAddress::open(const std::string& name) {
  last_error_.clear();
  const redland::Owned<librdf_storage, librdf_free_storage> storage{
      librdf_new_storage_with_options(world(), type_.c_str(), name.c_str(), options_.get())};
  return redland::Model{storage ? librdf_new_model(world(), storage.get(), nullptr) : nullptr};
}

void StoreAddress::refuse_missing() const {
  throw StoreFailure("there is no " + type_ + " store '" + name_ + "'; an update such as LOAD creates it");
}

void StoreAddress::refuse_unopened() const {
  throw StoreFailure("cannot open the " + type_ + " store '" + name_ + "'" +
                     (last_error_.empty() ? "" : ": " + last_error_));
}

}  // namespace rasqal_ext::storage
