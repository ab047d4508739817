#include "plugin/server/listener.h"

#include <microhttpd.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <thread>

namespace rasqal_ext::server {
namespace {

constexpr unsigned idle_seconds = 30;
/// It holds the URL and the headers, and then a piece of the response.
constexpr std::size_t bytes_for_a_connection = 128 << 10;
/// At its own limit libmicrohttpd hangs up without a word, so it lets in some more, who are told.
constexpr std::size_t connections_to_turn_away = 64;
/// Many clients read no reply until they have sent all.
constexpr std::size_t most_bytes_to_discard = 64 << 20;
constexpr std::chrono::seconds time_to_end{2};

/// No exception reaches libmicrohttpd, which closes the connection instead.
template <class Result, class Body>
Result or_else(Result on_failure, Body body) noexcept {
  try {
    return body();
  } catch (const std::exception&) {
    return on_failure;
  }
}

std::vector<Part> parts_of(MHD_Connection* connection, const std::string& body) {
  const MHD_PostDataIterator add = [](void* state, MHD_ValueKind, const char* /*name*/, const char* /*file*/,
                                      const char* content_type, const char* /*encoding*/, const char* bytes,
                                      std::uint64_t offset, std::size_t size) {
    return or_else(MHD_NO, [&] {
      auto& parts = *static_cast<std::vector<Part>*>(state);
      if (offset == 0) parts.push_back({content_type != nullptr ? content_type : ""});
      parts.back().bytes.append(bytes, size);
      return MHD_YES;
    });
  };
  std::vector<Part> parts;
  MHD_PostProcessor* reader = MHD_create_post_processor(connection, bytes_for_a_connection, add, &parts);
  const bool is_read = reader != nullptr && MHD_post_process(reader, body.data(), body.size()) == MHD_YES;
  if (MHD_destroy_post_processor(reader) != MHD_YES || !is_read)
    throw Refusal(400, "the multipart body is ill-formed or cut short");
  return parts;
}

}  // namespace

/// One request and its response, on the thread of their connection.
class Listener::Exchange {
 public:
  Exchange(Listener& listener, MHD_Connection* connection, std::string_view target)
      : listener_(listener),
        connection_(connection),
        socket_(MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd) {
    request_.path = target.substr(0, target.find('?'));
    request_.query = target.substr(std::min(request_.path.size() + 1, target.size()));
    request_.parts = [this] { return parts_of(connection_, request_.body); };
  }
  ~Exchange() {
    const std::lock_guard guard(listener_.lock_);
    listener_.running_.erase(this);
  }
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;

  /// After the headers, for each piece of the body, and at its end.
  MHD_Result advance(const char* method, std::string_view version, std::string_view piece) {
    if (request_.method.empty()) return begin(method, version);
    if (piece.empty()) return send(answer());
    received_ += piece.size();
    if (received_ <= listener_.limits_.body_bytes) request_.body += piece;
    return received_ <= listener_.limits_.body_bytes + most_bytes_to_discard ? MHD_YES : MHD_NO;
  }

  int socket() const { return socket_; }
  void cancel() { request_.cancelled = true; }

 private:
  MHD_Result begin(const char* method, std::string_view version) {
    request_.method = method;
    has_chunks_ = version != MHD_HTTP_VERSION_1_0;
    const MHD_KeyValueIterator add = [](void* headers, MHD_ValueKind, const char* name, const char* value) {
      return or_else(MHD_NO, [&] {
        static_cast<Fields*>(headers)->emplace_back(lower_case(name), trimmed(value));
        return MHD_YES;
      });
    };
    if (MHD_get_connection_values(connection_, MHD_HEADER_KIND, add, &request_.headers) !=
        std::ssize(request_.headers))
      return MHD_NO;
    const std::size_t length =
        std::strtoull(request_.header("content-length").value_or("0").c_str(), nullptr, 10);
    const std::size_t discarded = request_.header("expect") ? 0 : most_bytes_to_discard;
    return length > listener_.limits_.body_bytes + discarded ? send(too_large()) : MHD_YES;
  }

  Response too_large() const {
    return text_response(
        413, "the body is over the limit of " + std::to_string(listener_.limits_.body_bytes) + " bytes");
  }

  static Response unavailable(std::string why) {
    Response response = text_response(503, std::move(why));
    response.headers.insert(response.headers.end(), {{"Connection", "close"}, {"Retry-After", "1"}});
    return response;
  }

  Response answer() {
    if (MHD_get_connection_info(connection_, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context == nullptr)
      return unavailable("the server has all of its " + std::to_string(listener_.limits_.connections) +
                         " connections in use");
    if (received_ > listener_.limits_.body_bytes) return too_large();
    {
      const std::lock_guard guard(listener_.lock_);
      listener_.running_.insert(this);
    }
    if (!listener_.is_ending_) {
      Response response = listener_.handler_(request_);
      if (response.status < 500 || !request_.cancelled || !listener_.is_ending_) return response;
    }
    return unavailable("the server is ending");
  }

  MHD_Result send(Response response) {
    response_ = std::move(response);
    unsent_ = response_.body;
    const MHD_ContentReaderCallback fill = [](void* self, std::uint64_t, char* buffer, std::size_t size) {
      return or_else(MHD_CONTENT_READER_END_WITH_ERROR,
                     [&] { return static_cast<Exchange*>(self)->read(buffer, size); });
    };
    const std::unique_ptr<MHD_Response, decltype(&MHD_destroy_response)> made(
        response_.rest
            ? MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, bytes_for_a_connection, fill, this, nullptr)
            : MHD_create_response_from_buffer(unsent_.size(), response_.body.data(), MHD_RESPMEM_PERSISTENT),
        MHD_destroy_response);
    if (!made) return MHD_NO;
    // libmicrohttpd 0.9.75 would send a last chunk, which the client takes for the next response.
    if (response_.rest && request_.method == "HEAD")
      MHD_set_response_options(made.get(), MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
    for (const auto& [name, value] : response_.headers) {
      if (MHD_add_response_header(made.get(), name.c_str(), value.c_str()) != MHD_YES) return MHD_NO;
    }
    return MHD_queue_response(connection_, response_.status, made.get());
  }

  ssize_t read(char* buffer, std::size_t size) {
    if (unsent_.empty() && !response_.rest) return break_off();
    if (unsent_.empty()) take_piece();
    const std::size_t count = unsent_.copy(buffer, size);
    unsent_.remove_prefix(count);
    return count != 0 ? static_cast<ssize_t>(count) : MHD_CONTENT_READER_END_OF_STREAM;
  }

  void take_piece() {
    // The time that a piece takes is not the client's.
    MHD_set_connection_option(connection_, MHD_CONNECTION_OPTION_TIMEOUT, 0U);
    try {
      unsent_ = response_.rest();
    } catch (const std::exception& error) {
      unsent_ = response_.body = std::string("\n\nThe answer is cut short: ") + error.what() + "\n";
      response_.rest = nullptr;
    }
    MHD_set_connection_option(connection_, MHD_CONNECTION_OPTION_TIMEOUT, idle_seconds);
  }

  /// The last chunk is missing. Without chunks a closed connection is the usual end, so it is reset.
  ssize_t break_off() const {
    if (const sockaddr nobody{.sa_family = AF_UNSPEC}; !has_chunks_)
      std::ignore = connect(socket_, &nobody, sizeof nobody);
    return MHD_CONTENT_READER_END_WITH_ERROR;
  }

  Listener& listener_;
  MHD_Connection* connection_;
  int socket_;
  bool has_chunks_ = true;
  std::size_t received_ = 0;
  Request request_;
  Response response_;
  std::string_view unsent_;
};

struct Callbacks {
  /// A connection within the limit has a context.
  static void count(void* self, MHD_Connection* /*connection*/, void** context,
                    MHD_ConnectionNotificationCode code) {
    auto& listener = *static_cast<Listener*>(self);
    if (code == MHD_CONNECTION_NOTIFY_CLOSED) {
      if (*context != nullptr) --listener.connections_;
    } else if (listener.connections_ < listener.limits_.connections) {
      ++listener.connections_;
      *context = self;
    }
  }

  static void* begin(void* self, const char* target, MHD_Connection* connection) {
    return or_else<void*>(nullptr, [&] {
      return new Listener::Exchange(*static_cast<Listener*>(self), connection,
                                    target != nullptr ? target : "");
    });
  }

  static MHD_Result advance(void* /*self*/, MHD_Connection* /*connection*/, const char* /*path*/,
                            const char* method, const char* version, const char* piece, std::size_t* size,
                            void** exchange) {
    if (*exchange == nullptr) return MHD_NO;
    return or_else(MHD_NO, [&] {
      return static_cast<Listener::Exchange*>(*exchange)->advance(method, version,
                                                                  {piece, std::exchange(*size, 0)});
    });
  }

  static void end(void* /*self*/, MHD_Connection* /*connection*/, void** exchange,
                  MHD_RequestTerminationCode /*how*/) {
    delete static_cast<Listener::Exchange*>(std::exchange(*exchange, nullptr));
  }
};

Listener::Listener(int socket, Limits limits, Handler handler)
    : limits_(limits), handler_(std::move(handler)), daemon_(nullptr, MHD_stop_daemon) {
  // clang-format off
  daemon_.reset(MHD_start_daemon(
      MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, nullptr, nullptr,
      Callbacks::advance, this,
      MHD_OPTION_LISTEN_SOCKET, socket,
      MHD_OPTION_CONNECTION_LIMIT, static_cast<unsigned>(limits.connections + connections_to_turn_away),
      MHD_OPTION_CONNECTION_TIMEOUT, idle_seconds,
      MHD_OPTION_CONNECTION_MEMORY_LIMIT, bytes_for_a_connection,
      MHD_OPTION_NOTIFY_CONNECTION, Callbacks::count, this,
      MHD_OPTION_URI_LOG_CALLBACK, Callbacks::begin, this,
      MHD_OPTION_NOTIFY_COMPLETED, Callbacks::end, this,
      MHD_OPTION_END));
  // clang-format on
  if (!daemon_) throw std::runtime_error("libmicrohttpd cannot start");
}

Listener::~Listener() {
  is_ending_ = true;
  wait_for_requests();
  {
    const std::lock_guard guard(lock_);
    for (Exchange* exchange : running_) exchange->cancel();
  }
  wait_for_requests();
}

void Listener::wait_for_requests() {
  const auto deadline = std::chrono::steady_clock::now() + time_to_end;
  while (std::chrono::steady_clock::now() < deadline) {
    if (const std::lock_guard guard(lock_); running_.empty()) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

void Listener::cancel_abandoned_requests() {
  const std::lock_guard guard(lock_);
  for (Exchange* exchange : running_) {
    pollfd watched{.fd = exchange->socket(), .events = POLLRDHUP};
    if (poll(&watched, 1, 0) > 0) exchange->cancel();
  }
}

}  // namespace rasqal_ext::server
