#pragma once

#include <rasqal-ext.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// All that the prompt and the server see of the library: data that is opened once, texts in, and texts out.
/// It is not installed, and may change with any release.
namespace rasqal_ext::database {

/// Whatever fails here throws this.
struct Error : std::runtime_error {
  enum class Kind {
    Mistake,    ///< in the request's text or its data
    Forbidden,  ///< it lacks a right
    Missing,    ///< there is no such graph
    Limit,      ///< or it was cancelled
    Failure,    ///< while it ran
  };

  Error(Kind of_kind, const std::string& message) : std::runtime_error(message), kind(of_kind) {}

  Kind kind;
  /// From 1; 0 is unknown. The message begins with them, as "line 3, column 7: ".
  int line = 0;
  int column = 0;
  /// The text ended too early, so more of it may put the mistake right.
  bool is_incomplete = false;
};

/// As after `-D` or `-G`.
struct Source {
  std::string name;  ///< a file, a folder or an IRI
  bool is_named_graph = false;
  std::string syntax;  ///< empty to tell by the document
};

/// Beside the RASQAL_EXT_* variables, which name the store and the libraries.
struct Options {
  enum class Users {
    Owner,      ///< one request at a time, with every right. Its prefixes and definitions last.
    Strangers,  ///< many at once. None reads a file, reaches the network or leaves anything but its updates.
  };

  Users users = Users::Owner;
  std::vector<Source> sources;
  bool allows_updates = true;
  bool has_network = true;
  /// For each request, unless the variables say otherwise. 0 is no limit.
  std::uint64_t timeout_ms = 0;
  std::uint64_t memory_bytes = 0;
};

enum class Form {
  Rows,
  Boolean,
  Graph,
  Text,     ///< a template's
  Value,    ///< a bare expression's
  Update,   ///< writes nothing
  Nothing,  ///< a text of only declarations and definitions; writes nothing
};

/// Who is waiting for a request. Its functions are called on the thread that asks and reads.
struct Caller {
  /// Any thread, or a signal handler, may set it. It must outlive the answer.
  const std::atomic<bool>* cancelled = nullptr;
  std::function<void(const std::string& message)> warn = [](const std::string&) {};
  /// Gets what the command prints on standard error: plans, traces and the lines of `xt:print`.
  std::function<void(std::string_view text)> print = [](std::string_view) {};
};

struct Request {
  std::string language = "sparql";
  std::string text;
  /// Empty for the working folder.
  std::string base_iri;
  /// If either has a graph, they replace the text's FROM, or stand for an update's USING.
  std::vector<std::string> default_graphs;
  std::vector<std::string> named_graphs;
  /// Null, or a string literal that says why it may not update.
  const char* read_only_because = nullptr;
  /// Prints the plans, with the rows that each step gave.
  bool explains = false;
  /// In place of the database's.
  std::optional<std::uint64_t> timeout_ms;
  Caller caller;
};

struct Output {
  /// As `-r` names it. Empty for people: a table, Turtle, or the text or the value itself.
  std::string format;
  /// The columns of the terminal that will show it, where control characters are escaped. 0 for none.
  std::size_t terminal_width = 0;
};

/// A request that is ready to run. It runs only while it is read, and dropping it ends it.
class Answer {
 public:
  virtual ~Answer() = default;

  virtual Form form() const = 0;
  /// Before the first `read`.
  virtual void write_as(Output output) = 0;
  /// Runs until there is another piece of text, which holds until the next call. Each piece but the last has
  /// at least 64 KiB. An update is saved before its answer ends.
  virtual std::string_view read() = 0;
  virtual bool has_ended() const = 0;
};

/// An RDF document that is in memory.
struct Upload {
  std::string_view bytes;
  std::string syntax;  ///< empty to tell by the name and the bytes
  std::string base_iri;
};

struct GraphChange {
  enum class Kind { Add, Replace, Drop };

  Kind kind = Kind::Add;
  std::string graph;  ///< empty for the unnamed one
  std::vector<Upload> documents;
  Caller caller;
};

struct FunctionEntry {
  std::string iri;
  std::string name;  ///< with its usual prefix, or a keyword of SPARQL
  std::size_t least_arguments = 0;
  std::optional<std::size_t> most_arguments;
  std::string description, example, result;
};

using Pairs = std::vector<std::pair<std::string, std::string>>;

class Database {
 public:
  virtual ~Database() = default;

  /// Loads the sources and the libraries, or opens the store. It comes first, and once.
  virtual void open(const Options& options) = 0;
  /// False if updates stay in memory.
  virtual bool is_persistent() const = 0;
  virtual bool default_graph_is_union() const = 0;

  /// Parses the text, and runs nothing yet. The answer must not outlive the database.
  virtual std::unique_ptr<Answer> ask(Request request) = 0;
  /// The empty name is that of the unnamed graph.
  virtual std::unique_ptr<Answer> read_graph(const std::string& graph, Caller caller) = 0;
  /// All or nothing. Says whether the graph was there before.
  virtual bool change_graph(const GraphChange& change) = 0;
  /// For the owner. Adds all of the source or nothing, and says how many statements it read.
  virtual std::size_t load(const Source& source, const Caller& caller) = 0;

  /// Names and labels.
  virtual Pairs languages() const = 0;
  /// Names and IRIs: the owner's, then the data's, then those that LDScript knows.
  virtual Pairs prefixes() const = 0;
  /// The built-in ones, and then those of the libraries and the owner.
  virtual std::vector<FunctionEntry> functions() = 0;
  /// The name that `Output` takes for a format's name or extension, in any case. Empty if there is none.
  virtual std::string format_named(std::string_view name) const = 0;
};

inline std::unique_ptr<Database> open(const Options& options) {
  std::unique_ptr<Database> made(static_cast<Database*>(rasqal_ext_private_database(RASQAL_EXT_VERSION)));
  if (!made) throw std::runtime_error("this program needs the library of rasqal-ext " RASQAL_EXT_VERSION);
  made->open(options);
  return made;
}

}  // namespace rasqal_ext::database
