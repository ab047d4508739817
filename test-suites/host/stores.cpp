// Updates on Redland's stores, and the storages "indexed" and "mapped" as librdf sees them.
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <set>

#include "application.h"
#include "catch.h"
#include "scratch.h"

using namespace host_test;
using Catch::Matchers::UnorderedEquals;

namespace {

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

int add(const Application& application, const std::string& subject, const std::string& text,
        const std::string& graph = "") {
  const Statement added =
      statement(application, application.iri(subject), application.iri("p"), application.literal(text));
  return librdf_model_context_add_statement(
      application.model(), graph.empty() ? nullptr : application.iri(graph).get(), added.get());
}

struct Mapped : Scratch, Application {
  Mapped() : Application("mapped", folder) {}
  /// As another program would see it.
  Rows saved() const { return Application("mapped", folder).rows("SELECT ?o { ?s ?p ?o } ORDER BY ?o"); }
};

}  // namespace

TEST_CASE_METHOD(Scratch, "a request that fails changes nothing") {
  const std::string type = GENERATE("indexed", "mapped", "memory", "hashes", "sqlite");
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

TEST_CASE_METHOD(Scratch, "our own storages add, find and remove statements") {
  Application application(GENERATE("indexed", "mapped"), folder);
  const Statement red =
      statement(application, application.iri("buoy"), application.iri("colour"), application.literal("red"));
  CHECK(librdf_model_add_statement(application.model(), red.get()) == 0);
  CHECK(librdf_model_add_statement(application.model(), red.get()) == 0);
  application.add_turtle(R"(:buoy :colour "white" ; :number +007 .)");
  CHECK(librdf_model_size(application.model()) == 3);
  CHECK(librdf_model_contains_statement(application.model(), red.get()) != 0);
  const Statement colours = statement(application, nullptr, application.iri("colour"), nullptr);
  CHECK_THAT(objects_of(Stream{librdf_model_find_statements(application.model(), colours.get())}),
             UnorderedEquals(Rows{"red", "white"}));
  CHECK(brief(Node{librdf_model_get_target(application.model(), application.iri("buoy").get(),
                                           application.iri("number").get())}
                  .get()) == "+007");
  CHECK(librdf_model_remove_statement(application.model(), red.get()) == 0);
  CHECK(application.rows("SELECT ?c { ?b :colour ?c }") == Rows{"white"});
}

TEST_CASE_METHOD(Scratch, "our own storages have contexts") {
  Application application(GENERATE("indexed", "mapped"), folder, "contexts='yes'");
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

TEST_CASE_METHOD(Scratch, "a stream gives each statement with its context, as they were when it began") {
  Application application(GENERATE("indexed", "mapped"), folder);
  application.rows("INSERT { :a :p ?n GRAPH :g { :a :p ?n } } WHERE { VALUES ?n { unnest(xt:iota(700)) } }",
                   "ldscript");
  const Statement pattern =
      statement(application, GENERATE(false, true) ? application.iri("a") : nullptr, nullptr, nullptr);
  const Stream stream{librdf_model_find_statements(application.model(), pattern.get())};
  application.rows("CLEAR ALL ; INSERT DATA { :b :q 'new' }", "sparql11-update");
  std::multiset<std::string> found, expected;
  for (; librdf_stream_end(stream.get()) == 0; librdf_stream_next(stream.get()))
    found.insert(brief(librdf_stream_get_object(stream.get())->object) +
                 brief(librdf_stream_get_context2(stream.get())));
  for (int number = 1; number <= 700; ++number)
    expected.insert({std::to_string(number) + "-", std::to_string(number) + ":g"});
  CHECK(found == expected);
}

TEST_CASE_METHOD(Mapped, "a transaction of mapped sees its own changes, and saves all or none") {
  const bool commits = GENERATE(false, true);
  add(*this, "a", "old", "g");
  REQUIRE(librdf_model_transaction_start(model()) == 0);
  CHECK(librdf_model_transaction_start(model()) != 0);
  CHECK_THAT(take_log(), ContainsSubstring("open already"));
  add(*this, "a", "one");
  rows(
      "INSERT { :b :p ?new } WHERE { :a :p ?o BIND (CONCAT(?o, '!') AS ?new) } ; DELETE DATA { :b :p 'old!' "
      "}",
      "sparql11-update");
  const Query all = query("SELECT ?o { ?s ?p ?o } ORDER BY ?o");
  const Results early = execute(all);
  CHECK(librdf_model_context_remove_statements(model(), iri("g").get()) == 0);
  add(*this, "a", "two", "h");
  CHECK(librdf_model_size(model()) == 3);
  CHECK(rows("SELECT ?g { GRAPH ?g {} }") == Rows{":h"});
  CHECK(saved() == Rows{"old"});
  CHECK((commits ? librdf_model_transaction_commit : librdf_model_transaction_rollback)(model()) == 0);
  CHECK(saved() == (commits ? Rows{"one", "one!", "two"} : Rows{"old"}));
  CHECK(take_rows(early.get()) == Rows{"old", "one", "one!"});
  CHECK(librdf_model_transaction_commit(model()) != 0);
  CHECK_THAT(take_log(), ContainsSubstring("no transaction is open"));
}

TEST_CASE_METHOD(Mapped, "freeing a mapped model drops its transaction, and lets other writers in") {
  {
    const Application other("mapped", folder);
    librdf_model_transaction_start(other.model());
    add(other, "a", "dropped");
  }
  CHECK(add(*this, "a", "kept") == 0);
  CHECK(saved() == Rows{"kept"});
}

TEST_CASE_METHOD(Mapped, "mapped takes Redland's options") {
  add(*this, "a", "old");
  Application reader("mapped", folder.filename(), "write='no',dir='" + folder.parent_path().string() + "'");
  CHECK(add(reader, "a", "new") != 0);
  CHECK_THAT(reader.take_log(), ContainsSubstring("write='no'"));
  CHECK(reader.rows("SELECT ?o { ?s ?p ?o }") == Rows{"old"});
  CHECK(librdf_model_size(Application("mapped", folder, "new='yes',write='yes',contexts='yes'").model()) ==
        0);
  CHECK(reader.rows("SELECT ?o { ?s ?p ?o }").empty());
  CHECK(librdf_new_storage(world(), "mapped", (folder / "missing").c_str(), "write='no'") == nullptr);
  CHECK_THAT(take_log(), ContainsSubstring("there is no mapped store"));
}

TEST_CASE_METHOD(Scratch, "a clone of mapped is an empty store beside it") {
  const Application application("mapped", folder / "log/");
  add(application, "a", "old");
  const Owned<librdf_storage, librdf_free_storage> clone{
      librdf_new_storage_from_storage(librdf_model_get_storage(application.model()))};
  REQUIRE(clone);
  CHECK(librdf_storage_add_statements(clone.get(),
                                      Stream{librdf_model_as_stream(application.model())}.get()) == 0);
  CHECK(Application("mapped", folder / "log-1").rows("SELECT ?o { ?s ?p ?o }") == Rows{"old"});
}

TEST_CASE_METHOD(Mapped,
                 "a child process goes on with a mapped model, and leaves its parent's results alone") {
  rows("INSERT { :a :p ?n } WHERE { VALUES ?n { unnest(xt:iota(5000)) } }", "ldscript");
  const Query all = query("SELECT ?o { ?s ?p ?o }");
  Results open = execute(all);
  const pid_t child = fork();
  if (child == 0) {
    open.reset();
    for (int round = 0; round < 5; ++round)
      rows("DELETE { ?s ?p ?n } INSERT { ?s ?p ?m } WHERE { ?s ?p ?n BIND (?n + 5000 AS ?m) }",
           "sparql11-update");
    _exit(0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
  const Rows old = take_rows(open.get());
  CHECK(std::ranges::count_if(old, [](const std::string& row) { return std::stoi(row) <= 5000; }) == 5000);
  CHECK(rows("SELECT (MIN(?o) AS ?least) { ?s ?p ?o }") == Rows{"25001"});
}

TEST_CASE("trees refuses a literal that it would take for another") {
  Application application("trees");
  application.rows("INSERT DATA { :a :p 'x'@en }", "sparql11-update");
  CHECK_THAT(application.failure("INSERT DATA { :a :p 1, 'x'@en-GB }", "sparql11-update"),
             ContainsSubstring("did not keep"));
  CHECK(application.rows("SELECT (LANG(?o) AS ?tag) { :a :p ?o }") == Rows{"en"});
}
