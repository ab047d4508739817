#pragma once

#include <rasqal-ext-database.h>

#include <optional>
#include <span>

#include "plugin/server/address.h"
#include "plugin/server/guard.h"
#include "plugin/server/listener.h"

namespace rasqal_ext::server {

/// What the command line asks for.
struct Options {
  /// Throws for a mistake, or for a choice that is not safe.
  explicit Options(std::span<char*> words);

  std::optional<Address> address;
  Guard guard;
  Listener::Limits limits;
  database::Options data{
      .users = database::Options::Users::Strangers, .timeout_ms = 30'000, .memory_bytes = 512 << 20};
};

}  // namespace rasqal_ext::server
