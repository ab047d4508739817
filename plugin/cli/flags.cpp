#include "plugin/cli/flags.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <string>

namespace rasqal_ext::cli {
namespace {

constexpr unsigned for_owner = in_command | in_shell;

constexpr auto flags = std::to_array<Flag>({
    {"--shell", "", "Open a prompt on the data"},
    {"--serve", "[HOST:]PORT", "Serve the data over HTTP; HOST is 127.0.0.1, and port 0 a free one"},
    {"--library", "FILE", "Load a file of LDScript definitions first", "RASQAL_EXT_LIBRARY", in_all, ":"},
    {"--store", "TYPE:NAME[:OPTIONS]",
     "Query or update a persistent store; a path or an endpoint's URL will do", "RASQAL_EXT_STORE"},
    {"--default-graph", "union|unnamed", "Which statements are the default graph",
     "RASQAL_EXT_DEFAULT_GRAPH"},
    {"--context", "IRI=FILE", "Read a JSON-LD context from a file, not the network", "RASQAL_EXT_CONTEXTS",
     in_all, "\n"},
    {"--lenient", "", "Skip and report the bad lines of N-Triples and N-Quads", "RASQAL_EXT_LENIENT"},
    {"--timeout", "SECONDS", "End the query after this time (also 200ms, 5m)", "RASQAL_EXT_TIMEOUT"},
    {"--max-memory", "SIZE", "End the query beyond this memory (512M, 2G)", "RASQAL_EXT_MAX_MEMORY"},
    {"--threads", "N", "Use at most N threads; the default is one for each core", "RASQAL_EXT_THREADS"},
    {"--tuning", "on|off|eager", "With off, plan without rewrites and threads", "RASQAL_EXT_TUNING"},
    {"--limit", "NAME=N", "Change a limit; 0 lifts it", "RASQAL_EXT_LIMITS", in_all, ","},
    {"--sandbox", "", "Refuse the network, local files, updates and @public", "RASQAL_EXT_SANDBOX"},
    {"--version", "", "Print the versions of the plugin and of Rasqal"},

    {"--explain", "", "Print the algebra and the plan on standard error", "RASQAL_EXT_EXPLAIN", for_owner},
    {"--time", "", "Print the load and query times on standard error", "RASQAL_EXT_TIME", for_owner},
    {"--trace-errors", "", "Print each evaluation error with its cause and calls", "RASQAL_EXT_TRACE_ERRORS",
     for_owner},

    {"--output", "FILE", "Replace FILE with the result; its extension gives the format", nullptr, in_command},
    {"--bind", "NAME=TERM", "Give a variable a value, such as n=3 or who=ex:ann", nullptr, in_command},
    {"--fail-on-violation", "", "With -i shacl, exit with 1 if there is a violation",
     "RASQAL_EXT_FAIL_ON_VIOLATION", in_command},
    {"--dump", "", "Write all the data, as N-Quads or as -r says", nullptr, in_command},
    {"--load", "", "Add the files that follow to the store", "ROQET_EXT_LOAD", in_command},
    {"--check", "", "Read all of the store, and report damage", "ROQET_EXT_CHECK", in_command},
    {"--backup", "FOLDER", "Copy the store into a new mapped one", "ROQET_EXT_BACKUP", in_command},
    {"--list-functions", "", "List the functions that a query can call", nullptr, in_command},

    {"--allow-updates", "", "Take updates; elsewhere than on loopback, only with a token", nullptr,
     in_server},
    {"--token-file", "FILE", "The token that updates need, as Bearer or as a Basic password", nullptr,
     in_server},
    {"--cors", "ORIGIN", "Answer pages from ORIGIN; * lets any page read, but not update", nullptr,
     in_server},
    {"--allow-host", "NAME", "Take a further name in the Host header, as behind a proxy", nullptr, in_server},
    {"--max-body", "SIZE", "Refuse a larger request; the default is 16M", nullptr, in_server},
    {"--max-connections", "N", "Keep at most N connections; the default is 128", nullptr, in_server},
});

void print_flags(const char* title, unsigned modes) {
  std::printf("\n%s\n", title);
  for (const Flag& flag : flags) {
    if (flag.modes != modes) continue;
    const std::string usage =
        std::string(flag.name == "--output" ? "-o, " : "").append(flag.name).append(" ").append(flag.value);
    std::printf("  %-30s %s\n", usage.c_str(), flag.help);
  }
}

}  // namespace

const Flag* find_flag(std::string_view name) {
  const auto* flag = std::ranges::find(flags, name, &Flag::name);
  return flag != flags.end() ? flag : nullptr;
}

void print_short_help() {
  std::fputs(R"(roqet-ext queries, updates, validates and converts RDF.

  roqet-ext data.ttl -e 'SELECT * { ?s ?p ?o } LIMIT 10'   ask a question
  roqet-ext data.ttl query.rq -o answer.csv                save the answer
  roqet-ext data.ttl query.rq --bind year=1831             give ?year a value
  roqet-ext data.ttl change.ru -o data.ttl                 update a file
  roqet-ext data.ttl --dump -o data.jsonld                 convert it
  roqet-ext -i shacl shapes.ttl data.ttl                   validate it
  roqet-ext --store db --load data.ttl                     keep it in a store
  roqet-ext data.ttl --shell                               open a prompt
  roqet-ext data.ttl --serve 8080                          serve it, with a page

Try 'roqet-ext --help' for all options.
)",
             stderr);
}

void print_help() {
  std::puts(R"(Usage: roqet-ext [OPTIONS] <query file, URI or -> [data file...] [base URI]
       roqet-ext [OPTIONS] -e <query string> [data file...] [base URI]
       roqet-ext [OPTIONS] --dump [data file...]
       roqet-ext [OPTIONS] --store STORE --load <data file...>
       roqet-ext [OPTIONS] --shell [data file...]
       roqet-ext [OPTIONS] --serve [HOST:]PORT [data file...]

Runs roqet with the rasqal-ext plugin, or opens a prompt or a SPARQL endpoint.
A terminal gets a table or Turtle. Without -i, the query file's extension gives
the language: .ru, .versa, .sel, .tq or .sttl. -r takes extensions too, as ttl.)");
  print_flags("Options:", in_all);
  print_flags("Not with --serve:", for_owner);
  print_flags("Not with --shell or --serve:", in_command);
  print_flags("Only with --serve, where a request has 30 s, 512M and one thread by default:", in_server);
  std::puts(
      "\n--shell and --serve take roqet's -D, -G, -F and -f noNet, and --shell -i and -r.\n"
      "All of roqet's options work without them:\n");
}

}  // namespace rasqal_ext::cli
