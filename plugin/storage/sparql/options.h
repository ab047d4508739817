#pragma once

#include <string>
#include <string_view>

#include "datatypes/value.h"

namespace rasqal_ext::storage::sparql {

struct Options {
  /// `text` is as Redland writes options: `name='value',...`. Throws a Failure that shows no secret.
  static Options parse(const std::string& address, std::string_view text);

  /// Either may hold a user and a password.
  std::string query_address, update_address;
  /// Unbound, or an IRI that a query can name.
  Value graph;
  std::string token;
  bool takes_only_joins = false;
  bool may_write = true;
};

}  // namespace rasqal_ext::storage::sparql
