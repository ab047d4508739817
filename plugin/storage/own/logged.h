#pragma once

#include <exception>
#include <type_traits>

#include "plugin/redland/layouts.h"

namespace rasqal_ext::storage {

/// Runs a storage method, logging what it throws.
template <class Body>
std::invoke_result_t<Body> logged(librdf_storage* storage, std::invoke_result_t<Body> on_failure,
                                  Body body) noexcept {
  try {
    return body();
  } catch (const std::exception& error) {
    librdf_log(librdf_storage_get_world(storage), 0, LIBRDF_LOG_ERROR, LIBRDF_FROM_STORAGE, nullptr,
               "%s storage: %s", redland::fields(storage).factory->name, error.what());
    return on_failure;
  }
}

}  // namespace rasqal_ext::storage
