#pragma once

#include <map>
#include <string>

#include "plugin/server/answering.h"

namespace rasqal_ext::server {

/// The page, and all that it loads. It is made once, so no request reads a file.
class Site {
 public:
  explicit Site(const Service& service);

  Response answer(const Request& request) const;

 private:
  void add_editor(std::string_view page);

  std::map<std::string, std::string> files_;
};

}  // namespace rasqal_ext::server
