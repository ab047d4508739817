// Updates on Redland's stores, and the storage "indexed" as librdf sees it.
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "application.h"
#include "catch.h"

using namespace host_test;
using Catch::Matchers::UnorderedEquals;

namespace {

struct Scratch {
  Scratch() { std::filesystem::create_directories(folder); }
  ~Scratch() { std::filesystem::remove_all(folder); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("rasqal-ext-test-" + std::to_string(getpid()));
};

Statement statement(const Application& application, Node subject, Node predicate, Node object) {
  return Statement{librdf_new_statement_from_nodes(application.world(), subject.release(),
                                                   predicate.release(), object.release())};
}

Rows objects_of(Stream stream) {
  Rows objects;
  for (; librdf_stream_end(stream.get()) == 0; librdf_stream_next(stream.get()))
    objects.push_back(brief(librdf_stream_get_object(stream.get())->object));
  return objects;
}

}  // namespace

TEST_CASE_METHOD(Scratch, "a request that fails changes nothing") {
  const std::string type = GENERATE("indexed", "memory", "hashes", "sqlite");
  Application application(type, type == "sqlite" ? folder / "db" : "db",
                          "new='yes',contexts='yes',hash-type='bdb',dir='" + folder.string() + "'");
  application.rows("INSERT DATA { :a :p 1 GRAPH :g { :a :p 2 } }", "sparql11-update");
  CAPTURE(type);
  CHECK_THAT(
      application.failure("DELETE WHERE { ?s :p 1 } ; DROP GRAPH :g ; INSERT DATA { GRAPH :h { :b :p 3 } } ;"
                          "LOAD <file:///no/such/file.ttl>",
                          "sparql11-update"),
      ContainsSubstring("No such file"));
  CHECK(application.rows("SELECT ?o { ?s ?p ?o } ORDER BY ?o") == Rows{"1", "2"});
  CHECK(application.rows("SELECT ?g ?o { GRAPH ?g { ?s ?p ?o } }") == Rows{":g 2"});
}

TEST_CASE_METHOD(Scratch, "a process that is killed during an update leaves sqlite as it was") {
  const std::string file = folder / "db";
  Application(std::string("sqlite"), file, "new='yes'")
      .rows("INSERT DATA { :a :p 1, 2, 3 }", "sparql11-update");
  const pid_t child = fork();
  if (child == 0) {
    Application application("sqlite", file);
    const auto die = [](void*, raptor_world*, raptor_term* const*, int) -> raptor_term* {
      raise(SIGKILL);
      return nullptr;
    };
    rasqal_ext_register_function(application.rasqal(), "urn:die", 0, 0, die, nullptr, nullptr);
    application.execute(application.query(
        "DELETE WHERE { :a :p ?n } ; INSERT { :b :p ?n } WHERE { VALUES ?n { unnest(xt:iota(500)) } } ;"
        "INSERT { :c :p ?x } WHERE { BIND (<urn:die>() AS ?x) }",
        "ldscript"));
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  REQUIRE(WIFSIGNALED(status));
  CHECK(Application("sqlite", file).rows("SELECT ?s ?n { ?s :p ?n } ORDER BY ?n") ==
        Rows{":a 1", ":a 2", ":a 3"});
}

TEST_CASE_METHOD(Application, "the indexed storage adds, finds and removes statements") {
  const Statement red = statement(*this, iri("buoy"), iri("colour"), literal("red"));
  CHECK(librdf_model_add_statement(model(), red.get()) == 0);
  CHECK(librdf_model_add_statement(model(), red.get()) == 0);
  add_turtle(R"(:buoy :colour "white" ; :number +007 .)");
  CHECK(librdf_model_size(model()) == 3);
  CHECK(librdf_model_contains_statement(model(), red.get()) != 0);
  const Statement colours = statement(*this, nullptr, iri("colour"), nullptr);
  CHECK_THAT(objects_of(Stream{librdf_model_find_statements(model(), colours.get())}),
             UnorderedEquals(Rows{"red", "white"}));
  CHECK(brief(Node{librdf_model_get_target(model(), iri("buoy").get(), iri("number").get())}.get()) ==
        "+007");
  CHECK(librdf_model_remove_statement(model(), red.get()) == 0);
  CHECK(rows("SELECT ?c { ?b :colour ?c }") == Rows{"white"});
}

TEST_CASE("the indexed storage has contexts") {
  Application application("indexed", "test", "contexts='yes'");
  const Node chart = application.iri("chart");
  const Statement depth =
      statement(application, application.iri("bay"), application.iri("depth"), application.literal("9"));
  CHECK(librdf_model_context_add_statement(application.model(), chart.get(), depth.get()) == 0);
  application.add_turtle(":bay :name 'Bay' .");
  CHECK(application.rows("SELECT ?g ?o { GRAPH ?g { ?s ?p ?o } }") == Rows{":chart 9"});
  CHECK(objects_of(Stream{librdf_model_context_as_stream(application.model(), chart.get())}) == Rows{"9"});
  CHECK(librdf_model_context_remove_statements(application.model(), chart.get()) == 0);
  CHECK(objects_of(Stream{librdf_model_as_stream(application.model())}) == Rows{"Bay"});
}

TEST_CASE("trees refuses a literal that it would take for another") {
  Application application("trees");
  application.rows("INSERT DATA { :a :p 'x'@en }", "sparql11-update");
  CHECK_THAT(application.failure("INSERT DATA { :a :p 1, 'x'@en-GB }", "sparql11-update"),
             ContainsSubstring("did not keep"));
  CHECK(application.rows("SELECT (LANG(?o) AS ?tag) { :a :p ?o }") == Rows{"en"});
}
