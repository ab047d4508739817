// Programs that use Rasqal without Redland.
#include <array>

#include "application.h"
#include "catch.h"

using namespace host_test;

namespace {

class RasqalProgram {
 public:
  RasqalProgram() { REQUIRE(rasqal_ext_load_rasqal(world.get()) == 0); }

  Owned<rasqal_query, rasqal_free_query> prepared(const std::string& text) const {
    Owned<rasqal_query, rasqal_free_query> query{rasqal_new_query(world.get(), "sparql", nullptr)};
    REQUIRE(rasqal_query_prepare(query.get(), bytes(text), nullptr) == 0);
    return query;
  }

  static Rows first_column(rasqal_query_results* results) {
    REQUIRE(results != nullptr);
    Rows rows;
    for (; rasqal_query_results_finished(results) == 0; rasqal_query_results_next(results)) {
      rows.emplace_back(reinterpret_cast<const char*>(
          rasqal_literal_as_string(rasqal_query_results_get_binding_value(results, 0))));
    }
    return rows;
  }

  Owned<rasqal_world, rasqal_free_world> world{rasqal_new_world()};
};

using RasqalResults = Owned<rasqal_query_results, rasqal_free_query_results>;

/// The application's data: urn:0 is followed by urn:1, and so on up to urn:3.
struct Chain {
  static constexpr int links = 3;

  rasqal_literal* term(std::size_t position) const {
    const std::array names{std::to_string(link), std::string("next"), std::to_string(link + 1)};
    return rasqal_new_uri_literal(
        world, raptor_new_uri(rasqal_world_get_raptor(world), bytes("urn:" + names[position])));
  }

  rasqal_world* world;
  int link = 0;
};

Chain& chain_of(void* state) { return *static_cast<Chain*>(state); }

int start_match(rasqal_triples_match* match, rasqal_triples_source*, void*, rasqal_triple_meta*,
                rasqal_triple* pattern) {
  match->user_data = new std::pair(Chain{match->world}, pattern);
  using State = std::pair<Chain, rasqal_triple*>;
  match->bind_match = [](rasqal_triples_match*, void* state, rasqal_variable** variables,
                         rasqal_triple_parts parts) {
    const auto& [chain, asked] = *static_cast<State*>(state);
    const std::array wanted{asked->subject, asked->predicate, asked->object};
    for (std::size_t position = 0; position < 3; ++position) {
      Owned<rasqal_literal, rasqal_free_literal> term{chain.term(position)};
      if (rasqal_variable* variable = rasqal_literal_as_variable(wanted[position])) {
        rasqal_variable_set_value(variables[position] != nullptr ? variables[position] : variable,
                                  term.release());
      } else if (rasqal_literal_same_term(term.get(), wanted[position]) == 0) {
        return RASQAL_TRIPLE_NONE;
      }
    }
    return parts != RASQAL_TRIPLE_NONE ? parts : RASQAL_TRIPLE_SPO;
  };
  match->next_match = [](rasqal_triples_match*, void* state) { ++static_cast<State*>(state)->first.link; };
  match->is_end = [](rasqal_triples_match*, void* state) {
    return static_cast<State*>(state)->first.link == Chain::links ? 1 : 0;
  };
  match->finish = [](rasqal_triples_match*, void* state) { delete static_cast<State*>(state); };
  return 0;
}

int is_present(rasqal_triples_source* /*source*/, void* world, rasqal_triple* triple) {
  for (Chain chain = chain_of(world); chain.link < Chain::links; ++chain.link) {
    const Owned<rasqal_literal, rasqal_free_literal> subject{chain.term(0)};
    const Owned<rasqal_literal, rasqal_free_literal> object{chain.term(2)};
    if (rasqal_literal_same_term(subject.get(), triple->subject) != 0)
      return rasqal_literal_same_term(object.get(), triple->object);
  }
  return 0;
}

int describe_source(rasqal_triples_source_factory* factory) {
  factory->version = 1;
  factory->user_data_size = sizeof(Chain);
  factory->new_triples_source = [](rasqal_query*, void* world, void* state, rasqal_triples_source* source) {
    chain_of(state) = {static_cast<rasqal_world*>(world)};
    source->version = 1;
    source->init_triples_match = start_match;
    source->triple_present = is_present;
    source->free_triples_source = [](void*) {};
    return 0;
  };
  return 0;
}

}  // namespace

TEST_CASE_METHOD(RasqalProgram, "an application's own triples source is asked") {
  REQUIRE(rasqal_set_triples_source_factory(world.get(), describe_source, world.get()) == 0);
  const auto answer = [&](const std::string& text) {
    const auto query = prepared(text);
    return first_column(RasqalResults{rasqal_query_execute(query.get())}.get());
  };
  CHECK(answer("SELECT ?o { <urn:1> <urn:next>+ ?o } ORDER BY ?o") == Rows{"urn:2", "urn:3"});
  CHECK(answer("SELECT ?s { ?s ?p ?o FILTER NOT EXISTS { ?x ?p ?s } }") == Rows{"urn:0"});
  CHECK(answer("SELECT ?o { VALUES ?o { <urn:1> <urn:2> } <urn:0> <urn:next> ?o }") == Rows{"urn:1"});
}

TEST_CASE_METHOD(RasqalProgram, "stored results can be rewound") {
  const auto query = prepared("SELECT ?n { VALUES ?n { 1 2 3 } } OFFSET 1");
  rasqal_query_set_store_results(query.get(), 1);
  const RasqalResults results{rasqal_query_execute(query.get())};
  CHECK(first_column(results.get()) == Rows{"2", "3"});
  REQUIRE(rasqal_query_results_rewind(results.get()) == 0);
  CHECK(first_column(results.get()) == Rows{"2", "3"});
}

TEST_CASE_METHOD(RasqalProgram, "a data graph may be a stream") {
  std::string turtle = "<urn:a> <urn:b> 123456789012345678901234567890 .";
  raptor_world* raptor = rasqal_world_get_raptor(world.get());
  const Owned<raptor_iostream, raptor_free_iostream> stream{
      raptor_new_iostream_from_string(raptor, turtle.data(), turtle.size())};
  const Owned<raptor_uri, raptor_free_uri> base{raptor_new_uri(raptor, bytes("urn:base"))};
  const auto query = prepared("SELECT (?n + 1 AS ?next) { ?s ?p ?n }");
  rasqal_query_add_data_graph(query.get(), rasqal_new_data_graph_from_iostream(
                                               world.get(), stream.get(), base.get(), nullptr,
                                               RASQAL_DATA_GRAPH_BACKGROUND, nullptr, "turtle", nullptr));
  CHECK(first_column(RasqalResults{rasqal_query_execute(query.get())}.get()) ==
        Rows{"123456789012345678901234567891"});
}
