// Every function of rasqal.h that takes a query or results.
#include <cstring>
#include <functional>
#include <utility>
#include <vector>

#include "transcript.h"

namespace transcript {
namespace {

using Query = Owned<rasqal_query, rasqal_free_query>;
using Results = Owned<rasqal_query_results, rasqal_free_query_results>;
using Formatter = Owned<rasqal_query_results_formatter, rasqal_free_query_results_formatter>;
using Row = Owned<rasqal_row, rasqal_free_row>;
using Sequence = Owned<raptor_sequence, raptor_free_sequence>;
using Variable = Owned<rasqal_variable, rasqal_free_variable>;

constexpr rasqal_variable_type named = RASQAL_VARIABLE_TYPE_NORMAL;

/// A world, and queries on a few trees.
class Program {
 public:
  explicit Program(const std::string& name) {
    subject = name;
    rasqal_world_open(world());
    rasqal_world_set_log_handler(world(), nullptr, [](void*, raptor_log_message* message) {
      if (message->level >= RAPTOR_LOG_LEVEL_ERROR) say("error", message->text);
    });
  }

  rasqal_world* world() const { return world_.get(); }
  raptor_world* raptor() const { return rasqal_world_get_raptor(world()); }
  Uri uri(const std::string& text) const { return Uri{raptor_new_uri(raptor(), bytes(text))}; }
  rasqal_literal* number(int value) const {
    return rasqal_new_integer_literal(world(), RASQAL_LITERAL_INTEGER, value);
  }

  rasqal_query* prepare(const std::string& text, const char* language = "sparql") {
    rasqal_query* query = queries_.emplace_back(rasqal_new_query(world(), language, nullptr)).get();
    SAY(rasqal_query_prepare(query, bytes("PREFIX : <urn:> " + text), uri("urn:base").get()));
    return query;
  }

  rasqal_query* on_trees(const std::string& text) {
    rasqal_query* query = prepare(text);
    SAY(rasqal_query_add_data_graph(query, trees()));
    return query;
  }

  rasqal_data_graph* trees() {
    raptor_iostream* stream =
        streams_.emplace_back(raptor_new_iostream_from_string(raptor(), data_.data(), data_.size())).get();
    return rasqal_new_data_graph_from_iostream(world(), stream, uri("urn:base").get(), nullptr,
                                               RASQAL_DATA_GRAPH_BACKGROUND, nullptr, "turtle", nullptr);
  }

 private:
  std::string data_ =
      "@prefix : <urn:> . :ash :age 10 ; :name 'Ash'@en . :elm :age 10 . :oak :age 45 . :yew :age 90 .";
  Owned<rasqal_world, rasqal_free_world> world_{rasqal_new_world()};
  std::vector<Stream> streams_;
  std::vector<Query> queries_;
};

/// Rows, triples or a boolean, from where the results stand.
std::string rest_of(rasqal_query_results* results) {
  if (results == nullptr) return "null";
  if (rasqal_query_results_is_boolean(results) != 0) return shown(rasqal_query_results_get_boolean(results));
  std::string all;
  while (raptor_statement* triple = rasqal_query_results_get_triple(results)) {
    all += shown(triple) + "; ";
    if (rasqal_query_results_next_triple(results) != 0) break;
  }
  for (; rasqal_query_results_finished(results) == 0; rasqal_query_results_next(results)) {
    for (int column = 0; column < rasqal_query_results_get_bindings_count(results); ++column)
      all += shown(rasqal_query_results_get_binding_value(results, column)) + " ";
    all += "#" + shown(rasqal_query_results_get_count(results)) + "; ";
  }
  return all;
}

std::string answer(rasqal_query* query) { return rest_of(Results{rasqal_query_execute(query)}.get()); }

std::string names_in(raptor_sequence* variables) {
  std::string names;
  for (int index = 0; variables != nullptr && index < raptor_sequence_size(variables); ++index)
    names += shown(static_cast<rasqal_variable*>(raptor_sequence_get_at(variables, index))->name) + " ";
  return names;
}

void read_properties(const Program& program, rasqal_query* query) {
  SAY(rasqal_query_get_name(query));
  SAY(rasqal_query_get_verb(query));
  SAY(rasqal_query_get_result_type(query));
  SAY(rasqal_query_get_wildcard(query));
  SAY(rasqal_query_get_distinct(query));
  SAY(rasqal_query_get_explain(query));
  SAY(rasqal_query_get_limit(query));
  SAY(rasqal_query_get_offset(query));
  SAY(rasqal_query_get_data_graph_sequence(query));
  SAY(rasqal_query_get_data_graph(query, 1));
  SAY(rasqal_query_dataset_contains_named_graph(query, program.uri("urn:grove").get()));
  SAY(names_in(rasqal_query_get_bound_variable_sequence(query)));
  SAY(names_in(rasqal_query_get_all_variable_sequence(query)));
  SAY(rasqal_query_get_variable(query, 0));
  SAY(rasqal_query_has_variable2(query, named, bytes("n")));
  SAY(rasqal_query_has_variable(query, bytes("n")));
  SAY(rasqal_query_get_prefix_sequence(query));
  SAY(rasqal_query_get_prefix(query, 0));
}

int visit(rasqal_query* query, rasqal_graph_pattern* pattern, void* expected) {
  SAY(query == expected);
  SAY(rasqal_graph_pattern_get_index(pattern));
  SAY(Sequence{rasqal_graph_pattern_get_triples(query, pattern)}.get());
  SAY(Sequence{rasqal_graph_pattern_get_flattened_triples(query, pattern)}.get());
  return 0;
}

void read_tree(const Program& program, rasqal_query* query) {
  if (rasqal_graph_pattern* pattern = rasqal_query_get_query_graph_pattern(query)) {
    SAY(pattern);
    SAY(rasqal_query_get_graph_pattern_sequence(query));
    SAY(rasqal_query_get_graph_pattern(query, 0));
    SAY(rasqal_graph_pattern_visit(query, pattern, visit, query));
  }
  SAY(rasqal_query_graph_pattern_visit2(query, visit, query));
  rasqal_query_graph_pattern_visit(query, visit, query);
  SAY(rasqal_query_get_bound_variable_sequence(query));
  SAY(rasqal_query_get_anonymous_variable_sequence(query));
  SAY(rasqal_query_get_describe_sequence(query));
  SAY(rasqal_query_get_triple_sequence(query));
  SAY(rasqal_query_get_triple(query, 0));
  SAY(rasqal_query_get_construct_triples_sequence(query));
  SAY(rasqal_query_get_construct_triple(query, 0));
  SAY(rasqal_query_get_order_conditions_sequence(query));
  SAY(rasqal_query_get_order_condition(query, 0));
  SAY(rasqal_query_get_group_conditions_sequence(query));
  SAY(rasqal_query_get_group_condition(query, 0));
  SAY(rasqal_query_get_having_conditions_sequence(query));
  SAY(rasqal_query_get_having_condition(query, 0));
  SAY(rasqal_query_get_bindings_variables_sequence(query));
  SAY(rasqal_query_get_bindings_variable(query, 0));
  SAY(rasqal_query_get_bindings_rows_sequence(query));
  SAY(rasqal_query_get_bindings_row(query, 0) != nullptr);
  SAY(rasqal_query_get_update_operations_sequence(query));
  SAY(rasqal_query_get_update_operation(query, 0) != nullptr);
  say("print", printed(query, rasqal_query_print));
  // Stock Rasqal would crash.
  if (rasqal_query_get_verb(query) == RASQAL_QUERY_VERB_ASK) return;
  say("write",
      written(program.raptor(), [&](auto* out) { return rasqal_query_write(out, query, nullptr, nullptr); }));
}

void read_queries() {
  for (const char* text : {
           "SELECT DISTINCT ?s (?n * 2 AS ?m) FROM :wood FROM NAMED :grove { ?s :age ?n ; :in [] FILTER (?n "
           "> ?least) } ORDER BY DESC(?n) LIMIT 2 OFFSET 1",
           "SELECT REDUCED * { { ?s :age ?n } UNION { GRAPH ?g { ?s :name ?name } } OPTIONAL { ?s :near ?t } "
           "} VALUES ?n { 1 2 }",
           "SELECT ?n (COUNT(?s) AS ?trees) { ?s :age ?n } GROUP BY ?n HAVING (COUNT(?s) > 1)",
           "CONSTRUCT { ?s :rings [ :count ?n ] } WHERE { ?s :age ?n }",
           "DESCRIBE :ash ?s { ?s :age ?n }",
           "ASK { ?s :age 10 }",
           "SELECT ?s ?n { ?s :age ?n } GROUP BY ?s",
           "INSERT DATA { :fir :age 3 }",
       }) {
    Program program(text);
    rasqal_query* query = program.prepare(text);
    read_properties(program, query);
    read_tree(program, query);
    read_properties(program, query);
  }
}

void use_settings() {
  Program program("settings");
  for (const char* language : {"sparql10", "sparql", "sparql11", "sparql11-query", "laqrs"}) {
    subject = language;
    rasqal_query* query = program.prepare("ASK {}", language);
    SAY(rasqal_query_get_name(query));
    SAY(rasqal_query_get_label(query) != nullptr);
    const Owned<unsigned char, rasqal_free_memory> escaped{
        rasqal_query_escape_counted_string(query, bytes("a\"b"), 3, nullptr)};
    SAY(escaped.get());
    say("escaped", written(program.raptor(), [&](auto* out) {
          return rasqal_query_iostream_write_escaped_counted_string(query, out, bytes("a\nb"), 3);
        }));
  }
  subject = "settings";
  rasqal_query* query = program.prepare("SELECT ?s { ?s :age 45 }");
  SAY(rasqal_query_set_feature(query, RASQAL_FEATURE_NO_NET, 1));
  SAY(rasqal_query_set_feature_string(query, RASQAL_FEATURE_RAND_SEED, bytes("7")));
  SAY(rasqal_query_get_feature(query, RASQAL_FEATURE_NO_NET));
  SAY(rasqal_query_get_feature_string(query, RASQAL_FEATURE_NO_NET));
  rasqal_query_set_user_data(query, &program);
  SAY(rasqal_query_get_user_data(query) == &program);
  Sequence graphs{raptor_new_sequence(nullptr, nullptr)};
  raptor_sequence_push(graphs.get(), program.trees());
  SAY(rasqal_query_add_data_graphs(query, graphs.release()));
  SAY(rasqal_query_add_prefix(
      query, rasqal_new_prefix(program.world(), nullptr, program.uri("urn:other:").release())));
  rasqal_query_set_explain(query, 1);
  rasqal_query_set_wildcard(query, 1);
  read_properties(program, query);
  SAY(answer(query));
}

/// Each on its own, and again in a program that takes the tree before or after it.
void change(const std::string& name, const std::string& text,
            const std::function<void(Program&, rasqal_query*)>& edit) {
  for (const std::string tree : {"", ", with the tree before", ", with the tree after"}) {
    Program program(name + tree);
    rasqal_query* query = program.on_trees(text);
    if (tree.ends_with("before")) rasqal_query_get_triple_sequence(query);
    edit(program, query);
    if (tree.ends_with("after")) rasqal_query_get_triple_sequence(query);
    SAY(answer(query));
    say("write", written(program.raptor(),
                         [&](auto* out) { return rasqal_query_write(out, query, nullptr, nullptr); }));
  }
}

void change_queries() {
  const std::string ages = "SELECT ?n { ?s :age ?n } ORDER BY ?n";
  change("distinct", ages, [](Program&, rasqal_query* query) { rasqal_query_set_distinct(query, 1); });
  change("not distinct", "SELECT DISTINCT ?n { ?s :age ?n } ORDER BY ?n",
         [](Program&, rasqal_query* query) { rasqal_query_set_distinct(query, 0); });
  change("window", ages + " LIMIT 1", [](Program&, rasqal_query* query) {
    rasqal_query_set_limit(query, 2);
    rasqal_query_set_offset(query, 1);
  });
  change("no limit", ages + " LIMIT 1",
         [](Program&, rasqal_query* query) { rasqal_query_set_limit(query, -1); });
  change("added column", "SELECT ?n { ?s :age ?n FILTER (?n > 50) }", [](Program&, rasqal_query* query) {
    SAY(rasqal_query_add_variable(query, rasqal_query_get_variable(query, 1)));
  });
  change("dropped column", "SELECT ?n ?s { ?s :age ?n FILTER (?n > 50) }", [](Program&, rasqal_query* query) {
    const Variable dropped{
        static_cast<rasqal_variable*>(raptor_sequence_pop(rasqal_query_get_bound_variable_sequence(query)))};
  });
  change("dropped FROM", "SELECT ?n FROM <file:///no/such/file> { :yew :age ?n }",
         [](Program&, rasqal_query* query) {
           rasqal_free_data_graph(static_cast<rasqal_data_graph*>(
               raptor_sequence_unshift(rasqal_query_get_data_graph_sequence(query))));
         });
  change("edited pattern", "SELECT ?s { ?s :age 45 }", [](Program& program, rasqal_query* query) {
    rasqal_triple* pattern = rasqal_query_get_triple(query, 0);
    rasqal_free_literal(std::exchange(pattern->object, program.number(90)));
  });
  change("edited order", "SELECT ?n { ?s :age ?n } ORDER BY ASC(?n)", [](Program&, rasqal_query* query) {
    rasqal_query_get_order_condition(query, 0)->op = RASQAL_EXPR_ORDER_COND_DESC;
  });
  for (const char* text :
       {"SELECT (?n * ?x AS ?m) { :yew :age ?n }", "SELECT ?m { :yew :age ?n BIND (?n + ?x AS ?m) }",
        "SELECT ?x { :yew :age ?n }", "SELECT ?x { :yew :age ?x }",
        "SELECT ?n { ?s :age ?n FILTER (?n = ?x) }", "CONSTRUCT { :yew :age ?x } { :yew :age ?n }"}) {
    Program program(std::string("value in ") + text);
    rasqal_query* query = program.on_trees(text);
    SAY(rasqal_query_set_variable(query, bytes("x"), program.number(1)));
    SAY(rasqal_query_set_variable2(query, named, bytes("x"), program.number(45)));
    SAY(answer(query));
  }
}

void read_results(const std::string& text, bool stores) {
  Program program((stores ? "stored " : "") + text);
  rasqal_query* query = program.on_trees(text);
  SAY(rasqal_query_set_store_results(query, stores ? 1 : 0));
  const Results owner{rasqal_query_execute(query)};
  rasqal_query_results* results = owner.get();
  SAY(rasqal_query_results_get_query(results) == query);
  SAY(rasqal_query_results_get_type(results));
  SAY(rasqal_query_results_is_bindings(results));
  SAY(rasqal_query_results_is_graph(results));
  SAY(rasqal_query_results_is_syntax(results));
  SAY(rasqal_query_results_get_count(results));
  SAY(rasqal_query_results_get_bindings_count(results));
  SAY(rasqal_query_results_get_binding_name(results, 0));
  SAY(rasqal_query_results_get_binding_name(results, 5));
  SAY(rasqal_query_results_get_binding_value_by_name(results, bytes("n")));
  const unsigned char** names = nullptr;
  rasqal_literal** values = nullptr;
  SAY(rasqal_query_results_get_bindings(results, &names, &values));
  SAY(names != nullptr ? shown(names[0]) + shown(values[0]) : "none");
  SAY(rest_of(results));
  SAY(rasqal_query_results_get_count(results));
  // Stock Rasqal would crash at the next triple.
  if (rasqal_query_results_is_graph(results) != 0) return;
  SAY(rasqal_query_results_rewind(results));
  SAY(rest_of(results));
  for (const int offset : {0, 1, 2, 9})
    SAY(Row{rasqal_query_results_get_row_by_offset(results, offset)} != nullptr);
}

void write_and_read_back() {
  Program program("formats");
  const std::string text = "SELECT ?s ?name { ?s :name ?name }";
  for (const char* format : {"xml", "json", "csv", "tsv", "table"}) {
    const Results results{rasqal_query_execute(program.on_trees(text))};
    say(format, written(program.raptor(), [&](auto* out) {
          return rasqal_query_results_write(out, results.get(), format, nullptr, nullptr, nullptr);
        }));
  }
  const Formatter xml{rasqal_new_query_results_formatter(program.world(), "xml", nullptr, nullptr)};
  std::string document = printed([&](FILE* file) {
    const Stream out{raptor_new_iostream_to_file_handle(program.raptor(), file)};
    const Results results{rasqal_query_execute(program.on_trees(text))};
    SAY(rasqal_query_results_formatter_write(out.get(), xml.get(), results.get(), nullptr));
  });
  const Uri base = program.uri("urn:base");
  const auto input = [&] {
    return Stream{raptor_new_iostream_from_string(program.raptor(), document.data(), document.size())};
  };
  const Results first{rasqal_new_query_results2(program.world(), nullptr, RASQAL_QUERY_RESULTS_BINDINGS)};
  SAY(rasqal_query_results_read(input().get(), first.get(), "xml", nullptr, nullptr, base.get()));
  SAY(rasqal_query_results_add_row(first.get(), rasqal_new_row_for_size(program.world(), 2)));
  SAY(rest_of(first.get()));
  const Results second{
      rasqal_new_query_results(program.world(), nullptr, RASQAL_QUERY_RESULTS_BINDINGS, nullptr)};
  SAY(rasqal_query_results_formatter_read(program.world(), input().get(), xml.get(), second.get(),
                                          base.get()));
  SAY(rest_of(second.get()));
}

void make_blank_nodes() {
  Program program("blank nodes");
  const std::string text = "SELECT (BNODE() AS ?b) { :yew :age ?n }";
  std::string prefix = "leaf";
  rasqal_world_set_default_generate_bnodeid_parameters(program.world(), prefix.data(), 7);
  SAY(answer(program.on_trees(text)));
  SAY(answer(program.on_trees("CONSTRUCT { [] :age ?n } { :yew :age ?n }")).find("leaf") !=
      std::string::npos);
  rasqal_world_set_generate_bnodeid_handler(
      program.world(), nullptr, [](rasqal_world*, void*, unsigned char*) {
        return static_cast<unsigned char*>(std::memcpy(rasqal_alloc_memory(5), "twig", 5));
      });
  SAY(answer(program.on_trees(text)));
}

/// A source without triples, which says what it is asked.
int describe_source(rasqal_triples_source_factory* factory) {
  factory->version = 1;
  factory->user_data_size = 1;
  factory->new_triples_source = [](rasqal_query*, void*, void*, rasqal_triples_source* source) {
    source->version = 1;
    source->free_triples_source = [](void*) {};
    source->init_triples_match = [](rasqal_triples_match* match, rasqal_triples_source*, void*,
                                    rasqal_triple_meta*, rasqal_triple* pattern) {
      say("asked for " + shown(pattern->object), shown(pattern->object->type));
      match->is_end = [](rasqal_triples_match*, void*) { return 1; };
      match->finish = [](rasqal_triples_match*, void*) {};
      return 0;
    };
    return 0;
  };
  return 0;
}

void ask_own_source() {
  Program program("own source");
  rasqal_set_triples_source_factory(program.world(), describe_source, nullptr);
  for (const std::string object :
       {"9", "-1.50", "1e3", "true", "'a'@en", "'a'^^xsd:string", "'7'^^xsd:byte", "'2020-01-31'^^xsd:date",
        "'2020-01-31T10:00:00Z'^^xsd:dateTime", "'x'^^:code", "'x'^^xsd:integer", ":ash"}) {
    SAY(answer(program.prepare(
        "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> SELECT ?s FROM :wood { ?s :age " + object + " }")));
  }
}

}  // namespace

void call_rasqal() {
  read_queries();
  use_settings();
  change_queries();
  for (const char* text :
       {"SELECT ?n { :oak :age ?n }", "SELECT ?n { ?s :age ?n } ORDER BY ?n",
        "SELECT DISTINCT ?n { ?s :age ?n FILTER (?n < 20) }",
        "SELECT ?n { ?s :age ?n } ORDER BY ?n LIMIT 2 OFFSET 1",
        "SELECT ?n { ?s :age ?n } ORDER BY ?n OFFSET 9", "SELECT ?n { ?s :height ?n }", "ASK { ?s :age 10 }",
        "ASK { ?s :age 11 }", "CONSTRUCT { ?s :rings ?n } { ?s :age ?n FILTER (?n > 20) } ORDER BY ?n"}) {
    for (const bool stores : {false, true}) read_results(text, stores);
  }
  write_and_read_back();
  make_blank_nodes();
  ask_own_source();
}

}  // namespace transcript
