#include "plugin/documents/http/reply.h"

#include "datatypes/iri.h"
#include "datatypes/userinfo.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents::http {
namespace {

std::string start_of(const ByteSource& body) {
  std::string text(chunk_size / 4, '\0');
  std::size_t size = 0;
  try {
    for (std::size_t count = 1; count != 0 && size < text.size(); size += count)
      count = body(std::span(text).subspan(size));
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure&) {
    // The status says more than that its explanation broke off.
    return text.substr(0, size) + "...";
  }
  return text.substr(0, size);
}

}  // namespace

std::optional<std::string> Reply::redirection() const {
  const int status = head.status;
  const std::optional<std::string> location = head.header("Location");
  if (!location || !((status >= 301 && status <= 303) || status == 307 || status == 308)) return std::nullopt;
  return without_userinfo(resolve_iri(address, *location));
}

std::string Reply::describe() const {
  std::string text = "the server answered with HTTP status " + std::to_string(head.status);
  if (const auto target = redirection()) text += " (Location: " + excerpt(*target) + ")";
  if (const auto delay = head.header("Retry-After")) text += " (Retry-After: " + excerpt(*delay) + ")";
  const std::string message = gist(without_secrets(start_of(body)));
  return without_secrets(text) + (message.empty() ? "" : ": " + message);
}

void Reply::require_finished() const {
  if (const auto state = head.header("X-SQL-State"); state && *state != "00000") {
    const auto message = head.header("X-SQL-Message");
    throw Failure("the server marks its reply as incomplete (X-SQL-State: " + excerpt(*state) + ")" +
                  (message ? ": " + gist(without_secrets(*message)) : ""));
  }
  if (head.status == 206) throw Failure("the server marks its reply as incomplete (HTTP status 206)");
}

std::optional<std::string> Reply::row_cap_warning() const {
  const auto cap = head.header("X-SPARQL-MaxRows");
  if (!cap) return std::nullopt;
  return "the reply may be incomplete: it reached the server's cap on rows (X-SPARQL-MaxRows: " +
         excerpt(*cap) + ")";
}

std::string Reply::without_secrets(std::string text) const {
  constexpr std::string_view mask = "***";
  for (const std::string& secret : secrets) {
    for (std::size_t at = 0; !secret.empty() && (at = text.find(secret, at)) != std::string::npos;
         at += mask.size())
      text.replace(at, secret.size(), mask);
  }
  return text;
}

}  // namespace rasqal_ext::documents::http
