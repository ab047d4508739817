#include "plugin/documents/http/client.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <thread>
#include <tuple>

#include "datatypes/limits/current_query.h"
#include "datatypes/userinfo.h"
#include "plugin/documents/compression.h"
#include "plugin/documents/http/tokens.h"
#include "plugin/documents/http/transfer.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::http {
namespace {

using namespace std::chrono_literals;

constexpr int most_redirects = 10;
constexpr int most_retries = 3;
constexpr std::chrono::seconds longest_wait = 120s;

ByteSource inflated(const Head& head, ByteSource body) {
  const std::string coding = absl::AsciiStrToLower(head.header("Content-Encoding").value_or(""));
  if (coding == "deflate" || coding == "br") {
    throw Failure("the reply has the Content-Encoding '" + coding + "', which was not asked for");
  }
  return coding.empty() ? std::move(body) : decompressed(std::move(body));
}

/// Virtuoso refuses Basic without saying what it wants.
bool may_want_digest(const Head& head) {
  const auto names_digest = [](std::string_view challenge) {
    return absl::AsciiStrToLower(std::string(challenge)).find("digest ") != std::string::npos;
  };
  const std::vector<std::string_view> challenges = head.all("WWW-Authenticate");
  return head.status == 401 && (challenges.empty() || std::ranges::any_of(challenges, names_digest));
}

/// `is_home` says whether the origin is the one that the request was made for.
Reply exchange(const Request& request, const Address& address, bool is_home) {
  const std::string token = token_for(address.origin, is_home ? request.bearer_token : "");
  // A server that also serves strangers never challenges, and would answer as it does to them.
  Login login = address.is_confidential() ? Login::Basic : Login::AsChallenged;
  if (!is_home || !token.empty()) login = Login::None;
  for (;; login = Login::Digest) {
    const auto transfer = std::make_shared<Transfer>(request, address, token, login);
    Reply reply{.head = transfer->await_head(), .secrets = {token, address.password}};
    if (login == Login::Basic && transfer->has_sent_password() && may_want_digest(reply.head)) continue;
    reply.body = inflated(reply.head, std::bind_front(&Transfer::read, transfer));
    return reply;
  }
}

/// Empty unless the server is busy, and for no longer than is worth waiting.
std::optional<std::chrono::milliseconds> delay_before_retry(const Head& head, int retries) {
  if ((head.status != 429 && head.status != 503) || retries == most_retries) return std::nullopt;
  if (!head.header("Retry-After")) return 250ms * (1 << retries);
  const std::chrono::seconds asked{std::max<std::int64_t>(head.retry_after_seconds, 0)};
  return asked <= longest_wait ? std::optional(asked) : std::nullopt;
}

void wait(std::chrono::milliseconds delay) {
  for (const auto end = std::chrono::steady_clock::now() + delay; std::chrono::steady_clock::now() < end;) {
    current_budget().poll();
    std::this_thread::sleep_for(20ms);
  }
}

}  // namespace

Reply send(Request request) {
  const Address home(request.address);
  std::string next = without_userinfo(request.address);
  for (int redirects = 0, retries = 0;;) {
    Address address(next);
    const bool is_home = address.origin == home.origin;
    if (is_home) std::tie(address.user, address.password) = std::tie(home.user, home.password);
    Reply reply = exchange(request, address, is_home);
    reply.address = next;
    if (request.is_update) return reply;
    if (const std::optional<std::string> target = reply.redirection()) {
      if (++redirects > most_redirects)
        throw Failure("the server redirects more than " + std::to_string(most_redirects) + " times");
      if (!is_http(*target))
        throw Failure("the server redirects to <" + excerpt(*target) + ">, which is not http or https");
      if (reply.head.status == 303) request.form.reset();
      next = *target;
    } else if (const auto delay = delay_before_retry(reply.head, retries)) {
      ++retries;
      reply = {};
      wait(*delay);
    } else {
      return reply;
    }
  }
}

}  // namespace rasqal_ext::documents::http
