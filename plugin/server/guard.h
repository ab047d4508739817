#pragma once

#include <string>
#include <vector>

#include "plugin/server/http.h"

namespace rasqal_ext::server {

/// Who may ask what. A browser lets any page send requests here, so Host and Origin are checked.
struct Guard {
  /// Throws unless the request may read. Gives the headers that let its page see the response.
  Fields admit(const Request& request) const;
  /// Throws unless a request that was admitted may update too.
  void require_right_to_update(const Request& request) const;

  bool allows_updates = false;
  /// Empty if updates need none.
  std::string token;
  /// In lower case, beside `localhost` and addresses.
  std::vector<std::string> hosts;
  /// In lower case. `*` lets any page read.
  std::vector<std::string> origins;

 private:
  void check_host(const Request& request) const;
  bool lists(const std::string& origin) const;
};

/// What a browser asks before a request from another origin.
Response answer_preflight();

}  // namespace rasqal_ext::server
