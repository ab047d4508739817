#pragma once

#include <dlfcn.h>

#include <string>

#include "plugin/storage/store.h"

namespace rasqal_ext::storage::sql {

/// A database's client library, which Redland's module for it has loaded. The plugin links none.
class ClientLibrary {
 public:
  /// Turns into a pointer to a function of any type.
  struct Symbol {
    void* address;
    template <class Function>
    operator Function*() const {
      return reinterpret_cast<Function*>(address);
    }
  };

  /// The library then stays loaded for good, as the plugin does.
  explicit ClientLibrary(const char* file) : file_(file), handle_(dlopen(file, RTLD_LAZY | RTLD_NOLOAD)) {}

  Symbol operator[](const char* name) const {
    void* address = handle_ != nullptr ? dlsym(handle_, name) : nullptr;
    if (address == nullptr)
      throw StoreFailure(std::string("the store needs ") + name + " of " + file_ +
                         ", which Redland has not loaded");
    return {address};
  }

 private:
  const char* file_;
  void* handle_;
};

}  // namespace rasqal_ext::storage::sql
