#include "plugin/documents/sparql/protocol.h"

#include "datatypes/diagnostics.h"
#include "datatypes/limits/current_query.h"
#include "datatypes/userinfo.h"
#include "plugin/documents/http/address.h"
#include "plugin/documents/http/client.h"
#include "plugin/documents/sparql/results.h"
#include "plugin/documents/text_reader.h"

namespace rasqal_ext::documents {
namespace {

/// JSON comes first, since it holds every character. But Virtuoso writes XML over twice as fast, and its JSON
/// respells booleans; it overlooks the capitals, which by the standard make no difference. TSV comes last,
/// since it does not show where it ends.
constexpr const char* result_media_types =
    "application/sparql-results+JSON, application/sparql-results+xml;q=0.9, "
    "application/sparql-results+json;q=0.8, text/tab-separated-values;q=0.5";
/// Every server and proxy takes a URL of this length.
constexpr std::size_t longest_url = 2000;

void explain_request(const std::string& address, std::string_view text) {
  std::string lines = "sent to " + without_userinfo(address) + ":\n";
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    lines.append("  ").append(line).append("\n");
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  print_diagnostic(lines);
}

void explain_reply(std::uint64_t rows) { print_diagnostic("received " + std::to_string(rows) + " rows\n"); }

http::Reply send_query(const std::string& address, const std::string& text, const std::string& token) {
  std::string field = http::form_field("query", text);
  std::string url = address.substr(0, address.find('#'));
  const bool is_long = url.size() + field.size() >= longest_url;
  if (!is_long) url.append(url.find('?') == std::string::npos ? "?" : "&").append(field);
  return http::send({.address = url,
                     .accepted = result_media_types,
                     .form = is_long ? std::optional(std::move(field)) : std::nullopt,
                     .bearer_token = token});
}

bool read_rows(const http::Reply& reply, sparql::RowBuilder& rows) {
  try {
    return sparql::read_results(reply.body, reply.head.media_type(), reply.head.charset(), rows);
  } catch (const LimitExceeded&) {
    throw;
  } catch (const Failure& failure) {
    if (rows.is_in_sink()) throw;
    // The host would take a place for one in the query.
    const Place place = failure.place();
    throw Failure(reply.without_secrets(failure.what()) +
                  (place.line != 0 ? " (" + describe(place) + " of the reply)" : ""));
  }
}

/// A gateway may have given up on a server that went on, and a server may redirect after its work.
bool leaves_outcome_open(int status) {
  return (status >= 301 && status <= 303) || (status > 501 && status != 503);
}

}  // namespace

void SparqlClient::begin_request(const std::string& address, const std::string& text) {
  if (!http::is_http(address)) throw Failure("only http and https endpoints are supported");
  current_budget().require(&Limits::requests, ++requests_);
  if (explains) explain_request(address, text);
}

bool SparqlClient::select(const std::string& address, const SelectQuery& query,
                          const std::string& blank_prefix,
                          absl::FunctionRef<bool(std::span<const Value>)> sink) {
  begin_request(address, query.text);
  const http::Reply reply = send_query(address, query.text, bearer_token_);
  if (!reply.head.is_success()) throw Refused(reply.describe(), reply.head.status);
  reply.require_finished();
  sparql::RowBuilder rows(query.variables, blank_prefix, sink);
  const bool has_ended = read_rows(reply, rows);
  if (explains) explain_reply(rows.delivered());
  const std::optional<std::string> warning = reply.row_cap_warning();
  if (has_ended && warning && (!query.limit || rows.delivered() < *query.limit)) throw CutShort(*warning);
  return has_ended;
}

void SparqlClient::update(const std::string& address, const std::string& text) {
  begin_request(address, text);
  const http::Reply reply = http::send({.address = address,
                                        .form = http::form_field("update", text),
                                        .is_update = true,
                                        .bearer_token = bearer_token_});
  if (const int status = reply.head.status; !reply.head.is_success())
    throw Refused(reply.describe() + (leaves_outcome_open(status) ? http::unknown_outcome : ""), status);
  reply.require_finished();
  // Some servers send the status first, and hang up if they then fail.
  std::vector<char> unused(chunk_size);
  while (reply.body(unused) != 0) current_budget().tick();
}

}  // namespace rasqal_ext::documents
