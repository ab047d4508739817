#pragma once

#include <redland.h>

#include <exception>
#include <string>
#include <type_traits>

#include "datatypes/failure.h"

/// Messages to the application's log handler.
namespace rasqal_ext::host {

/// `query_uri` names the text that a place is in, unless the failure names another. It may be null.
void log_error(rasqal_world* world, const std::exception_ptr& error, raptor_uri* query_uri) noexcept;
void log_warning(rasqal_world* world, const std::string& message, Place place, raptor_uri* query_uri);

/// librdf starts to pass Rasqal's messages on with its first query. The C API's may come earlier.
void forward_log(rasqal_world* from, librdf_world* to);

/// The C boundary: runs `body`, and logs what it throws.
template <class Body>
std::invoke_result_t<Body> logged(rasqal_world* world, raptor_uri* query_uri,
                                  std::invoke_result_t<Body> on_failure, Body body) noexcept {
  std::exception_ptr error;
  try {
    return body();
  } catch (...) {
    error = std::current_exception();
  }
  log_error(world, error, query_uri);
  return on_failure;
}

}  // namespace rasqal_ext::host
