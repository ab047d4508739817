#pragma once

#include <curl/curl.h>
#include <unistd.h>

#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "plugin/redland/handles.h"

namespace rasqal_ext::documents::http {

class Transfer;

/// A multi handle keeps the connection of its last transfer open. Each transfer has one to itself, so a reply
/// that nobody reads stands still.
using Connection = redland::Owned<CURLM, curl_multi_cleanup>;

/// The idle connections and the open replies of a process, by origin. Any thread may use it.
class Pool {
 public:
  /// It is never destroyed, since a thread may use it during `exit`. The child of a fork gets its own.
  static Pool& of_this_process();
  bool is_inherited() const { return process_ != getpid(); }

  /// An idle connection to the origin, or else a new one.
  Connection take(const std::string& origin);
  void keep(const std::string& origin, Connection connection);
  void close_idle(const std::string& origin);

  void add_reply(const std::string& origin, std::weak_ptr<Transfer> reply);
  std::vector<std::shared_ptr<Transfer>> replies_from(const std::string& origin);

 private:
  pid_t process_ = getpid();
  std::mutex mutex_;
  std::vector<std::pair<std::string, Connection>> idle_;  ///< the oldest first
  std::vector<std::pair<std::string, std::weak_ptr<Transfer>>> replies_;
};

}  // namespace rasqal_ext::documents::http
