// Every function of Redland's headers that takes a query or results.
#include <array>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iterator>

#include "transcript.h"

// Redland's header lacks it.
extern "C" librdf_query_factory* librdf_get_query_factory(librdf_world*, const char* name, librdf_uri*);

namespace transcript {
namespace {

using Query = Owned<librdf_query, librdf_free_query>;
using Results = Owned<librdf_query_results, librdf_free_query_results>;
using Formatter = Owned<librdf_query_results_formatter, librdf_free_query_results_formatter>;
using Node = Owned<librdf_node, librdf_free_node>;
using Text = Owned<unsigned char, librdf_free_memory>;

class Program {
 public:
  explicit Program(const std::string& name) {
    subject = "librdf: " + name;
    librdf_world_set_logger(world(), nullptr, [](void*, librdf_log_message* message) {
      if (message->level >= LIBRDF_LOG_ERROR) say("error", message->message);
      return 1;
    });
    librdf_world_open(world());
    storage.reset(librdf_new_storage(world(), "memory", "trees", nullptr));
    model.reset(librdf_new_model(world(), storage.get(), nullptr));
    const Owned<librdf_parser, librdf_free_parser> parser{
        librdf_new_parser(world(), "turtle", nullptr, nullptr)};
    const std::string data =
        "@prefix : <urn:> . :ash :age 10 . :oak :age 45 . :yew :age 90 ;"
        " :name 'Yew'^^<http://www.w3.org/2001/XMLSchema#string> .";
    librdf_parser_parse_string_into_model(parser.get(), bytes(data),
                                          Uri{librdf_new_uri(world(), bytes("urn:base"))}.get(), model.get());
  }

  librdf_world* world() const { return world_.get(); }
  Query query(const std::string& text) const {
    return Query{librdf_new_query(world(), "sparql", nullptr, bytes("PREFIX : <urn:> " + text), nullptr)};
  }

 private:
  Owned<librdf_world, librdf_free_world> world_{librdf_new_world()};

 public:
  Owned<librdf_storage, librdf_free_storage> storage;
  Owned<librdf_model, librdf_free_model> model;
};

std::string rest_of(librdf_query_results* results) {
  if (results == nullptr) return "null";
  if (librdf_query_results_is_boolean(results) != 0) return shown(librdf_query_results_get_boolean(results));
  std::string all;
  if (librdf_query_results_is_graph(results) != 0) {
    const Owned<librdf_stream, librdf_free_stream> triples{librdf_query_results_as_stream(results)};
    for (; librdf_stream_end(triples.get()) == 0; librdf_stream_next(triples.get()))
      all += shown(librdf_stream_get_object(triples.get())) + "; ";
  }
  for (; librdf_query_results_finished(results) == 0; librdf_query_results_next(results)) {
    for (int column = 0; column < librdf_query_results_get_bindings_count(results); ++column)
      all += shown(Node{librdf_query_results_get_binding_value(results, column)}.get()) + " ";
    all += "#" + shown(librdf_query_results_get_count(results)) + "; ";
  }
  return all;
}

void read_results(const std::string& text) {
  const Program program(text);
  const Query query = program.query(text);
  SAY(librdf_query_get_limit(query.get()));
  SAY(librdf_storage_supports_query(program.storage.get(), query.get()));
  SAY(librdf_storage_query_execute(program.storage.get(), query.get()) != nullptr);
  {
    const Results results{librdf_query_execute(query.get(), program.model.get())};
    SAY(librdf_query_results_is_bindings(results.get()));
    SAY(librdf_query_results_is_syntax(results.get()));
    SAY(librdf_query_results_get_binding_name(results.get(), 0));
    SAY(Node{librdf_query_results_get_binding_value_by_name(results.get(), "n")}.get());
    const char** names = nullptr;
    std::array<librdf_node*, 2> values{};
    SAY(librdf_query_results_get_bindings(results.get(), &names, values.data()));
    for (librdf_node* value : values) SAY(Node{value}.get());
    SAY(rest_of(results.get()));
  }
  SAY(librdf_query_get_limit(query.get()));
  SAY(librdf_query_get_offset(query.get()));
  SAY(librdf_query_set_limit(query.get(), 1));
  SAY(librdf_query_set_offset(query.get(), 0));
  SAY(rest_of(Results{librdf_model_query_execute(program.model.get(), query.get())}.get()));
}

void make_queries() {
  const Program program("constructors");
  const Query made{librdf_new_query_from_factory(program.world(),
                                                 librdf_get_query_factory(program.world(), "sparql", nullptr),
                                                 "sparql", nullptr, bytes("ASK {}"), nullptr)};
  SAY(rest_of(Results{librdf_query_execute(made.get(), program.model.get())}.get()));
  const Query limited = program.query("SELECT ?n { ?s :age ?n } ORDER BY ?n");
  librdf_query_set_limit(limited.get(), 1);
  say("limit before the first run",
      rest_of(Results{librdf_query_execute(limited.get(), program.model.get())}.get()));
}

void write_results() {
  const Program program("formats");
  const Query query = program.query("SELECT ?s ?n { ?s :name ?n }");
  const auto write = [&](const char* name, const std::function<std::string(librdf_query_results*)>& to_text) {
    say(name, to_text(Results{librdf_query_execute(query.get(), program.model.get())}.get()));
  };
  const Uri csv{librdf_new_uri(program.world(), bytes("http://www.w3.org/ns/formats/SPARQL_Results_CSV"))};
  std::size_t size = 0;
  write("string", [&](auto* rows) {
    return shown(Text{librdf_query_results_to_string(rows, csv.get(), nullptr)}.get());
  });
  write("string2", [&](auto* rows) {
    return shown(Text{librdf_query_results_to_string2(rows, "json", nullptr, nullptr, nullptr)}.get());
  });
  write("counted", [&](auto* rows) {
    return shown(Text{librdf_query_results_to_counted_string(rows, csv.get(), nullptr, &size)}.get());
  });
  write("counted2", [&](auto* rows) {
    return shown(
        Text{librdf_query_results_to_counted_string2(rows, "csv", nullptr, nullptr, nullptr, &size)}.get());
  });
  write("handle", [&](auto* rows) {
    return printed([&](FILE* file) { librdf_query_results_to_file_handle(rows, file, csv.get(), nullptr); });
  });
  write("handle2", [&](auto* rows) {
    return printed([&](FILE* file) {
      librdf_query_results_to_file_handle2(rows, file, "csv", nullptr, nullptr, nullptr);
    });
  });

  const std::string path = std::filesystem::temp_directory_path() / "results";
  const auto saved = [&](int status) {
    std::ifstream file(path);
    return shown(status) + std::string(std::istreambuf_iterator<char>(file), {});
  };
  write("file", [&](auto* rows) {
    return saved(librdf_query_results_to_file(rows, path.c_str(), csv.get(), nullptr));
  });
  write("file2", [&](auto* rows) {
    return saved(librdf_query_results_to_file2(rows, path.c_str(), nullptr, csv.get(), nullptr));
  });

  const auto formatted = [&](librdf_query_results* rows, librdf_query_results_formatter* made) {
    const Formatter formatter{made};
    return made == nullptr ? "null" : written(librdf_world_get_raptor(program.world()), [&](auto* out) {
      return librdf_query_results_formatter_write(out, formatter.get(), rows, nullptr);
    });
  };
  write("formatter", [&](auto* rows) {
    return formatted(rows, librdf_new_query_results_formatter(rows, "csv", nullptr));
  });
  write("formatter2", [&](auto* rows) {
    return formatted(rows, librdf_new_query_results_formatter2(rows, "csv", nullptr, nullptr));
  });
  write("by type", [&](auto* rows) {
    return formatted(rows, librdf_new_query_results_formatter_by_mime_type(rows, "text/csv"));
  });
}

}  // namespace

void call_librdf() {
  for (const char* text :
       {"SELECT ?s ?n { ?s :age ?n } ORDER BY DESC(?n) LIMIT 2 OFFSET 1",
        "SELECT ?n (STR(?n) AS ?text) { ?s :name ?n }", "SELECT ?n FROM :wood { :oak :age ?n }",
        "SELECT ?s ?n { ?s :age ?n FILTER (?n = 45) } GROUP BY ?s", "ASK { ?s :age 10 }",
        "CONSTRUCT { ?s :called ?n } { ?s :name ?n }"}) {
    read_results(text);
  }
  make_queries();
  write_results();
}

}  // namespace transcript
