// The plugin lives in other people's processes: threads, small stacks, long lives and little memory.
#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <fstream>
#include <functional>
#include <future>
#include <thread>

#include "application.h"
#include "catch.h"

using namespace host_test;

namespace {

void run_on_stack(std::size_t size, std::function<void()> body) {
  std::packaged_task<void()> task(std::move(body));
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, size);
  pthread_t thread{};
  const auto start = [](void* work) -> void* {
    (*static_cast<std::packaged_task<void()>*>(work))();
    return nullptr;
  };
  REQUIRE(pthread_create(&thread, &attributes, start, &task) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  task.get_future().get();
}

/// As `ulimit -v` does, but on top of what the process has now, and only while this lives.
class AddressSpaceLimit {
 public:
  explicit AddressSpaceLimit(rlim_t more_bytes) {
    getrlimit(RLIMIT_AS, &before_);
    rlim_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const rlimit tight{pages * static_cast<rlim_t>(getpagesize()) + more_bytes, before_.rlim_max};
    setrlimit(RLIMIT_AS, &tight);
  }
  ~AddressSpaceLimit() { setrlimit(RLIMIT_AS, &before_); }
  AddressSpaceLimit(const AddressSpaceLimit&) = delete;
  AddressSpaceLimit& operator=(const AddressSpaceLimit&) = delete;

 private:
  rlimit before_{};
};

std::size_t heap_in_use() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

}  // namespace

TEST_CASE("two worlds run on two threads") {
  const auto work = [](Application& application, int factor) {
    const std::string times = std::to_string(factor);
    application.rows("SELECT * {} @public function :scale(x) { x * " + times + " }", "ldscript");
    int right = 0;
    for (int round = 1; round <= 300; ++round) {
      application.rows("INSERT DATA { :s :p " + std::to_string(round) + " }", "sparql11-update");
      const Rows sum =
          application.rows("SELECT (SUM(:scale(?n)) AS ?t) { ?s :p+ ?n FILTER REGEX(STR(?n), '^\\\\d') }");
      right += sum == Rows{std::to_string(factor * round * (round + 1) / 2)} ? 1 : 0;
    }
    return right;
  };
  // Redland's worlds must be made and freed one at a time.
  Application one;
  Application other;
  std::future<int> first = std::async(std::launch::async, work, std::ref(one), 2);
  std::future<int> second = std::async(std::launch::async, work, std::ref(other), 3);
  CHECK(first.get() == 300);
  CHECK(second.get() == 300);
}

TEST_CASE_METHOD(Application, "another thread can cancel a query, which can then run again") {
  std::promise<void> begun;
  const auto announce = [](void* promise, raptor_world* raptor, raptor_term* const*, int) {
    static_cast<std::promise<void>*>(promise)->set_value();
    return raptor_new_term_from_literal(raptor, bytes("begun"), nullptr, nullptr);
  };
  REQUIRE(rasqal_ext_register_function(rasqal(), "urn:announce", 0, 0, announce, &begun, nullptr) == 0);
  add_turtle(":work :is :endless .");
  const Query endless = query(R"(SELECT (:spin(200) AS ?n) { :work :is :endless FILTER (<urn:announce>()) }
                                 function :spin(?n) { if (?n = 0, 0, :spin(?n - 1) + :spin(?n - 1)) })");
  rasqal_query* own = rasqal_ext_get_rasqal_query(endless.get());
  std::jthread canceller([&] {
    begun.get_future().wait();
    rasqal_ext_query_cancel(own);
  });
  CHECK_FALSE(execute(endless));
  CHECK_THAT(take_log(), ContainsSubstring("the query was cancelled"));
  rows("CLEAR ALL", "sparql11-update");
  CHECK(rows(endless).empty());
}

TEST_CASE_METHOD(Application, "recursion does not depend on the thread's stack") {
  Rows deep;
  std::string runaway;
  run_on_stack(128 << 10, [&] {
    deep = rows("SELECT (:down(10000) AS ?n) {} function :down(?n) { if (?n = 0, 0, 1 + :down(?n - 1)) }");
    runaway = failure("SELECT (:up(0) AS ?n) {} function :up(?n) { 1 + :up(?n + 1) }");
  });
  CHECK(deep == Rows{"10000"});
  CHECK_THAT(runaway, ContainsSubstring("recursion"));
}

TEST_CASE("10,000 queries run in flat memory", "[allocator]") {
  Application application(GENERATE("indexed", "trees"));
  application.add_turtle(":a :knows :b . :b :knows :c .");
  const auto run = [&](int first, int last) {
    for (int round = first; round < last; round += 4) {
      const std::string n = std::to_string(round);
      REQUIRE(application.rows("SELECT (CONCAT(STR(?o), '" + n + "') AS ?t) { :a :knows+ ?o }").size() == 2);
      REQUIRE(application
                  .rows("CONSTRUCT { [] :n ?n } { BIND (" + n +
                        " AS ?n) FILTER REGEX(STR(?n), CONCAT(STR(?n), '$')) }")
                  .size() == 1);
      REQUIRE(application.rows("SELECT (let (l = xt:list(" + n + ")) { xt:size(xt:add(l, l)) } AS ?n) {}",
                               "ldscript") == Rows{"2"});
      REQUIRE_FALSE(application.failure("SELECT ?mistake" + n).empty());
    }
  };
  run(0, 1000);
  const std::size_t settled = heap_in_use();
  run(1000, 11000);
  CHECK(heap_in_use() < settled + (64 << 10));
}

TEST_CASE_METHOD(Application, "one query runs again and again in flat memory", "[allocator]") {
  const Query prepared = query("SELECT (1 AS ?n) {}");
  REQUIRE(rows(prepared) == Rows{"1"});
  const std::size_t settled = heap_in_use();
  for (int run = 0; run < 20'000; ++run) REQUIRE(rows(prepared).size() == 1);
  CHECK(heap_in_use() < settled + (64 << 10));
}

TEST_CASE_METHOD(Application, "an open result keeps neither its own computed terms nor those of others",
                 "[allocator]") {
  std::string values;
  for (int number = 0; number < 400; ++number) values += std::to_string(number) + " ";
  const std::string pairs = "{ VALUES ?a { " + values + "} VALUES ?b { " + values + "} }";
  const Query streamed = query("SELECT (CONCAT('computed from ', STR(?a), ' and ', STR(?b)) AS ?t) " + pairs);
  const Results open = execute(streamed);
  REQUIRE(take_rows(open.get(), 10'000).size() == 10'000);
  const std::size_t settled = heap_in_use();
  REQUIRE(rows("SELECT (COUNT(DISTINCT ?t) AS ?n) { " + pairs +
               " BIND (CONCAT(STR(?a), ' beside it ', STR(?b)) AS ?t) }") == Rows{"160000"});
  REQUIRE(take_rows(open.get(), 140'000).size() == 140'000);
  CHECK(heap_in_use() < settled + (512 << 10));
}

TEST_CASE_METHOD(Application, "indexed stays level while statements come and go", "[allocator]") {
  const bool by_update = GENERATE(true, false);
  const auto replace = [&](int first, int last) {
    for (int round = first; round < last; ++round) {
      const std::string text = std::string(200, '.') + std::to_string(round);
      if (by_update) {
        rows("DELETE WHERE { :s :p ?o } ; INSERT DATA { :s :p '" + text + "' }", "sparql11-update");
        continue;
      }
      const Statement statement{librdf_new_statement_from_nodes(world(), iri("s").release(),
                                                                iri("p").release(), literal(text).release())};
      librdf_model_add_statement(model(), statement.get());
      REQUIRE(librdf_model_remove_statement(model(), statement.get()) == 0);
    }
  };
  replace(0, 1000);
  const std::size_t settled = heap_in_use();
  replace(1000, 11'000);
  CHECK(heap_in_use() < settled + (256 << 10));
}

TEST_CASE_METHOD(Application, "running out of memory fails the query and no more", "[allocator]") {
  add_turtle(":a :b :c .");
  const char* greedy = GENERATE(
      "SELECT (xt:size(xt:iota(40000000)) AS ?n) {}",
      "SELECT (xt:size(maplist(function(n) { concat('a longer text ', str(n)) }, xt:iota(4000000))) AS ?n) "
      "{}",
      "SELECT ?a ?b { VALUES ?a { unnest(xt:iota(9000)) } VALUES ?b { unnest(xt:iota(9000)) } } ORDER BY ?b",
      "INSERT { :a ?p ?n } WHERE { ?s ?p ?o VALUES ?n { unnest(xt:iota(3000000)) } }");
  CHECK(rows("ASK { :a :b :c }") == Rows{"true"});
  {
    const AddressSpaceLimit limit(100 << 20);
    CHECK_THAT(failure(greedy, "ldscript"), ContainsSubstring("out of memory"));
    CHECK(rows("SELECT * { ?s ?p ?o }") == Rows{":a :b :c"});
  }
}
