#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>

#include "plugin/documents/http/address.h"
#include "plugin/documents/http/backlog.h"
#include "plugin/documents/http/head.h"
#include "plugin/documents/http/pool.h"
#include "plugin/documents/http/request.h"

namespace rasqal_ext::documents::http {

/// How a user's name and password are sent, be they the address's or those of `~/.netrc`.
enum class Login { None, Basic, Digest, AsChallenged };

/// One request to one server, and its reply. Bytes arrive only while someone waits for them.
class Transfer : public std::enable_shared_from_this<Transfer> {
 public:
  /// The request's own address and token are not looked at.
  Transfer(const Request& request, const Address& address, const std::string& token, Login login);
  ~Transfer();
  Transfer(const Transfer&) = delete;
  Transfer& operator=(const Transfer&) = delete;

  /// Call it first, and once.
  Head await_head();
  bool has_sent_password() const { return has_sent_password_; }
  /// As a ByteSource. A reply that breaks off gives what came, and then a Failure.
  std::size_t read(std::span<char> buffer);

 private:
  template <class Setting>
  void set(CURLoption option, Setting setting);
  void add_header(const std::string& line);
  void set_callbacks();
  void set_trust();
  void set_login(const Address& address, Login login);

  void wait_until(absl::FunctionRef<bool()> is_ready);
  bool make_way();
  bool set_reply_aside();
  void advance(int most_milliseconds);
  void read_head();
  std::string describe(CURLcode fault) const;
  void hang_up() noexcept;

  Pool& pool_ = Pool::of_this_process();
  std::string origin_;
  bool is_update_;
  /// Held by the thread that drives libcurl, which need not be the reader's.
  std::mutex mutex_;
  std::array<char, CURL_ERROR_SIZE> error_text_{};
  redland::Owned<curl_slist, curl_slist_free_all> headers_;
  Connection connection_;  ///< null once the reply has ended
  redland::Owned<CURL, curl_easy_cleanup> easy_;
  /// Whether the request has left, and the server has not asked for credentials since.
  bool is_sent_ = false;
  bool is_paused_ = false;
  bool has_sent_password_ = false;
  std::optional<Head> head_;
  Backlog backlog_;
  std::exception_ptr failure_;
};

}  // namespace rasqal_ext::documents::http
