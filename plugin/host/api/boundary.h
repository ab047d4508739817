#pragma once

#include <memory>

#include "plugin/host/include/rasqal-ext.h"
#include "plugin/host/world.h"

/// What the implementations of the public functions share.
namespace rasqal_ext::host {

/// Runs `body` on the world's state. Gives 0, or 1 after logging what went wrong.
template <class Body>
int with_world(rasqal_world* rasqal, Body body) noexcept {
  if (rasqal_ext_load_rasqal(rasqal) != 0) return 1;
  return logged(rasqal, nullptr, 1, [&] {
    body(*World::of(rasqal));
    return 0;
  });
}

template <class T>
T* required(T* argument, const char* name) {
  if (argument == nullptr) throw Failure(std::string("the argument '") + name + "' is NULL");
  return argument;
}

/// An application's data, freed with the last callback that uses it.
inline std::shared_ptr<void> owned_user_data(void* data, rasqal_ext_free_handler free_handler) {
  return {data, [free_handler](void* owned) {
            if (free_handler != nullptr) free_handler(owned);
          }};
}

}  // namespace rasqal_ext::host
