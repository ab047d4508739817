#include <malloc.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdio>

#include "plugin/program/arguments.h"
#include "plugin/server/options.h"
#include "plugin/server/protocols.h"
#include "plugin/server/site.h"

namespace rasqal_ext::server {
namespace {

using database::Error;

/// A limit gives 500, as the protocol says. After 503, clients would send the same query again.
unsigned status_of(const Error& error) {
  switch (error.kind) {
    case Error::Kind::Mistake: return 400;
    case Error::Kind::Forbidden: return 403;
    case Error::Kind::Missing: return 404;
    default: return 500;
  }
}

Response route(const Service& service, const Site& site, const Request& request) {
  if (request.method == "OPTIONS") return answer_preflight();
  if (request.path == "/sparql" || request.path == "/sparql/") return answer_sparql(service, request);
  if (request.path == "/store" || request.path.starts_with("/store/"))
    return answer_graph_store(service, request);
  return site.answer(request);
}

Response answer(const Service& service, const Site& site, const Request& request) {
  Fields headers;
  Response response;
  try {
    headers = service.guard.admit(request);
    response = route(service, site, request);
  } catch (const Refusal& refusal) {
    response = text_response(refusal.status, refusal.what());
    headers.insert(headers.end(), refusal.headers.begin(), refusal.headers.end());
  } catch (const Error& error) {
    response = text_response(status_of(error), error.what());
  } catch (const std::exception& error) {
    response = text_response(500, error.what());
  }
  // Whatever a browser makes of the data, it runs and loads nothing.
  if (values_of(response.headers, "Content-Security-Policy").empty())
    headers.emplace_back("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'");
  response.headers.insert(response.headers.end(), headers.begin(), headers.end());
  response.headers.insert(
      response.headers.end(),
      {{"X-Content-Type-Options", "nosniff"}, {"Cache-Control", "no-cache"}, {"Vary", "Accept, Origin"}});
  return response;
}

/// Each connection takes one, and so may its store.
void allow_more_descriptors() {
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max;
    setrlimit(RLIMIT_NOFILE, &limit);
  }
}

/// For this thread and those that it starts.
sigset_t block_ending_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int each : {SIGTERM, SIGINT}) sigaddset(&signals, each);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

void serve(std::span<char*> words) {
  Options options(words);
  // A write that fails must end its request alone.
  for (const int each : {SIGPIPE, SIGXFSZ}) std::signal(each, SIG_IGN);
  allow_more_descriptors();
  // A port that is taken shows before a long load.
  const int socket = options.address->listen();
  const std::unique_ptr<database::Database> database = database::open(options.data);
  const Service service{*database, options.guard};
  const Site site(service);

  const sigset_t ending = block_ending_signals();
  Listener listener(socket, options.limits,
                    [&](const Request& request) { return answer(service, site, request); });
  std::fprintf(stderr, "roqet-ext: serving %s (%s)\n", options.address->url().c_str(),
               !options.guard.allows_updates ? "read-only"
               : database->is_persistent()   ? "updates are saved in the store"
                                             : "updates stay in memory, and end with the server");
  constexpr timespec tenth_of_a_second{.tv_nsec = 100'000'000};
  for (unsigned round = 1; sigtimedwait(&ending, nullptr, &tenth_of_a_second) < 0; ++round) {
    listener.cancel_abandoned_requests();
    // The allocator would keep what the largest request of each thread has used.
    if (round % 50 == 0) malloc_trim(0);
  }
}

}  // namespace
}  // namespace rasqal_ext::server

int main(int argc, char** argv) {
  return rasqal_ext::program::reporting_errors(
      [&] { rasqal_ext::server::serve({argv, static_cast<std::size_t>(argc)}); });
}
