#include "plugin/documents/http/transfer.h"

#include <fcntl.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <tuple>
#include <utility>

#include "datatypes/failure.h"
#include "datatypes/limits/current_query.h"

namespace rasqal_ext::documents::http {
namespace {

constexpr int milliseconds_between_polls = 20;
/// After so long without a reply, the server may be waiting for us.
constexpr std::chrono::milliseconds patience{100};
constexpr long seconds_to_connect = 30;

void check(CURLMcode fault) {
  if (fault != CURLM_OK) throw Failure(std::string("libcurl failed: ") + curl_multi_strerror(fault));
}

void check(CURLcode fault) {
  if (fault != CURLE_OK) throw Failure(std::string("libcurl failed: ") + curl_easy_strerror(fault));
}

template <class Fact>
Fact fact_of(CURL* easy, CURLINFO name) {
  Fact fact{};
  curl_easy_getinfo(easy, name, &fact);
  return fact;
}

bool asks_for_credentials(std::string_view header_line) {
  return header_line.starts_with("HTTP/") && header_line.find(" 401") == header_line.find(' ');
}

}  // namespace

template <class Setting>
void Transfer::set(CURLoption option, Setting setting) {
  check(curl_easy_setopt(easy_.get(), option, setting));
}

Transfer::Transfer(const Request& request, const Address& address, const std::string& token, Login login)
    : origin_(address.origin), is_update_(request.is_update), easy_(redland::made(curl_easy_init())) {
  set(CURLOPT_URL, address.url.c_str());
  set(CURLOPT_USERAGENT, "rasqal-ext/" RASQAL_EXT_VERSION);
  // One request at a time leaves HTTP/2 nothing to gain.
  set(CURLOPT_HTTP_VERSION, long{CURL_HTTP_VERSION_1_1});
  set(CURLOPT_NOSIGNAL, 1L);
  // Or hanging up would wait for a lookup of the host's name, whatever the timeout.
  set(CURLOPT_QUICK_EXIT, 1L);
  set(CURLOPT_CONNECTTIMEOUT, seconds_to_connect);
  set(CURLOPT_TCP_KEEPALIVE, 1L);
  set(CURLOPT_ERRORBUFFER, error_text_.data());
  set_callbacks();
  set_trust();
  set_login(address, login);
  add_header(std::string("Accept: ") + request.accepted);
  // libcurl is not told: it would inflate without a bound, and miss that a stream is cut off.
  add_header("Accept-Encoding: gzip");
  if (!token.empty()) add_header("Authorization: Bearer " + token);
  if (request.form) {
    set(CURLOPT_POSTFIELDSIZE_LARGE, curl_off_t{std::ssize(*request.form)});
    set(CURLOPT_COPYPOSTFIELDS, request.form->c_str());
    add_header("Expect:");
  }
  set(CURLOPT_HTTPHEADER, headers_.get());
  // If the server is just closing an idle connection, nobody can tell what became of an update on it.
  if (is_update_) pool_.close_idle(origin_);
  connection_ = is_update_ ? Connection{redland::made(curl_multi_init())} : pool_.take(origin_);
  check(curl_multi_add_handle(connection_.get(), easy_.get()));
}

Transfer::~Transfer() {
  if (!pool_.is_inherited()) {
    hang_up();
    return;
  }
  // The connection is still the parent's.
  std::ignore = easy_.release();
  std::ignore = connection_.release();
}

void Transfer::add_header(const std::string& line) {
  curl_slist* list = redland::made(curl_slist_append(headers_.get(), line.c_str()));
  if (!headers_) headers_.reset(list);
}

void Transfer::set_callbacks() {
  const curl_write_callback on_body = [](char* bytes, std::size_t, std::size_t count, void* state) {
    auto& self = *static_cast<Transfer*>(state);
    self.is_paused_ = self.backlog_.is_full();
    if (self.is_paused_) return std::size_t{CURL_WRITEFUNC_PAUSE};
    try {
      self.backlog_.add({bytes, count});
      return count;
    } catch (...) {
      self.failure_ = std::current_exception();
      return std::size_t{CURL_WRITEFUNC_ERROR};
    }
  };
  const curl_write_callback on_header = [](char* line, std::size_t, std::size_t count, void* state) {
    if (asks_for_credentials({line, count})) static_cast<Transfer*>(state)->is_sent_ = false;
    return count;
  };
  // libcurl sends a request again when a connection dies that was used before, if only for a challenge.
  const curl_prereq_callback before_sending = [](void* state, char*, char*, int, int) {
    auto& self = *static_cast<Transfer*>(state);
    return std::exchange(self.is_sent_, true) && self.is_update_ ? CURL_PREREQFUNC_ABORT : CURL_PREREQFUNC_OK;
  };
  const curl_sockopt_callback on_socket = [](void*, curl_socket_t socket, curlsocktype) {
    fcntl(socket, F_SETFD, FD_CLOEXEC);
    return CURL_SOCKOPT_OK;
  };
  set(CURLOPT_WRITEFUNCTION, on_body);
  set(CURLOPT_WRITEDATA, this);
  set(CURLOPT_HEADERFUNCTION, on_header);
  set(CURLOPT_HEADERDATA, this);
  set(CURLOPT_PREREQFUNCTION, before_sending);
  set(CURLOPT_PREREQDATA, this);
  set(CURLOPT_SOCKOPTFUNCTION, on_socket);
}

void Transfer::set_trust() {
  for (const char* variable : {"SSL_CERT_FILE", "CURL_CA_BUNDLE"}) {
    const char* file = secure_getenv(variable);
    if (file != nullptr && *file != '\0') set(CURLOPT_CAINFO, file);
  }
}

void Transfer::set_login(const Address& address, Login login) {
  if (login == Login::None) return;
  set(CURLOPT_HTTPAUTH,
      (login != Login::Digest ? CURLAUTH_BASIC : 0) | (login != Login::Basic ? CURLAUTH_DIGEST : 0));
  if (address.user.empty() && address.password.empty()) {
    set(CURLOPT_NETRC, long{CURL_NETRC_OPTIONAL});
  } else {
    set(CURLOPT_USERNAME, address.user.c_str());
    set(CURLOPT_PASSWORD, address.password.c_str());
  }
  // Only its trace tells whether libcurl found a password.
  const curl_debug_callback on_trace = [](CURL*, curl_infotype type, char* text, std::size_t size,
                                          void* state) {
    if (type == CURLINFO_HEADER_OUT &&
        std::string_view(text, size).find("\nAuthorization:") != std::string_view::npos)
      static_cast<Transfer*>(state)->has_sent_password_ = true;
    return 0;
  };
  set(CURLOPT_DEBUGFUNCTION, on_trace);
  set(CURLOPT_DEBUGDATA, this);
  set(CURLOPT_VERBOSE, 1L);
}

Head Transfer::await_head() {
  const std::scoped_lock lock(mutex_);
  wait_until([&] { return head_.has_value(); });
  if (!head_) std::rethrow_exception(failure_);
  if (connection_) pool_.add_reply(origin_, weak_from_this());
  return *head_;
}

std::size_t Transfer::read(std::span<char> buffer) {
  if (pool_.is_inherited()) throw Failure("a reply cannot be read on after a fork");
  const std::scoped_lock lock(mutex_);
  wait_until([&] { return !backlog_.is_empty(); });
  if (backlog_.is_empty() && failure_) std::rethrow_exception(failure_);
  return backlog_.take(buffer);
}

/// Or until the reply ends.
void Transfer::wait_until(absl::FunctionRef<bool()> is_ready) {
  const auto started = std::chrono::steady_clock::now();
  while (connection_ && !is_ready()) {
    try {
      current_budget().poll();
    } catch (const LimitExceeded& limit) {
      if (is_update_ && is_sent_) throw LimitExceeded(limit.what() + std::string(unknown_outcome));
      throw;
    }
    const bool is_making_way = !head_ && std::chrono::steady_clock::now() - started > patience && make_way();
    advance(is_making_way ? 0 : milliseconds_between_polls);
  }
}

/// A server with one thread takes no request until its other connections are done with. True if some are not.
bool Transfer::make_way() {
  bool is_any_open = false;
  for (const auto& reply : pool_.replies_from(origin_)) is_any_open |= reply->set_reply_aside();
  pool_.close_idle(origin_);
  return is_any_open;
}

/// Takes more of a reply that its reader is not waiting for. False if there is nothing to do.
bool Transfer::set_reply_aside() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || !connection_) return false;
  try {
    if (backlog_.is_full()) backlog_.spill();
    advance(1);
  } catch (...) {
    failure_ = std::current_exception();
    hang_up();
  }
  return true;
}

void Transfer::advance(int most_milliseconds) {
  int count = 0;
  if (std::exchange(is_paused_, false)) check(curl_easy_pause(easy_.get(), CURLPAUSE_CONT));
  check(curl_multi_poll(connection_.get(), nullptr, 0, most_milliseconds, nullptr));
  check(curl_multi_perform(connection_.get(), &count));
  const CURLMsg* end = curl_multi_info_read(connection_.get(), &count);
  const bool is_whole = end != nullptr && end->data.result == CURLE_OK;
  if (!head_ && (is_whole || !backlog_.is_empty())) read_head();
  if (is_whole) {
    check(curl_multi_remove_handle(connection_.get(), easy_.get()));
    pool_.keep(origin_, std::move(connection_));
  } else if (end != nullptr) {
    if (!failure_) failure_ = std::make_exception_ptr(Failure(describe(end->data.result)));
    hang_up();
  }
}

void Transfer::read_head() {
  CURL* easy = easy_.get();
  Head head{.status = is_http(origin_) ? static_cast<int>(fact_of<long>(easy, CURLINFO_RESPONSE_CODE)) : 200,
            .size = static_cast<std::uint64_t>(
                std::max<curl_off_t>(fact_of<curl_off_t>(easy, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T), 0)),
            .retry_after_seconds = fact_of<curl_off_t>(easy, CURLINFO_RETRY_AFTER)};
  for (curl_header* header = nullptr;
       (header = curl_easy_nextheader(easy, CURLH_HEADER, -1, header)) != nullptr;)
    head.headers.emplace_back(header->name, header->value);
  head_ = std::move(head);
}

std::string Transfer::describe(CURLcode fault) const {
  std::string cause = error_text_[0] != '\0' ? error_text_.data() : curl_easy_strerror(fault);
  if (fault == CURLE_ABORTED_BY_CALLBACK) cause = "the connection was lost";
  return (head_ ? "the reply breaks off: " : "the request failed: ") + cause +
         (is_update_ && is_sent_ ? unknown_outcome : "");
}

void Transfer::hang_up() noexcept {
  if (connection_) curl_multi_remove_handle(connection_.get(), easy_.get());
  connection_.reset();
}

}  // namespace rasqal_ext::documents::http
