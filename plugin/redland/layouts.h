#pragma once

#include <redland.h>

#include <cstddef>

/// What Rasqal 0.9.33 and Redland 1.0.17 export without installing a header for it. Each structure
/// is declared as far as the last field in use; `unused` fields only hold a place.
namespace rasqal_ext::redland {

struct World {
  int opened;
  raptor_world* raptor;
  int owns_raptor;
  raptor_log_handler log_handler;
  void* log_data;
  raptor_sequence* languages;
  raptor_sequence* result_formats;
  raptor_uri* unused_uris[4];
  rasqal_triples_source_factory triples_source;
  void* unused_1[4];
  struct BlankLabels {
    int count;
    char* prefix;
    std::size_t prefix_size;
    void* handler_data;
    rasqal_generate_bnodeid_handler handler;
  } blank_labels;
};

struct Language {
  rasqal_world* world;
  Language* unused_next;
  raptor_syntax_description description;
  std::size_t context_size;
  int (*init)(rasqal_query*, const char* name);
  void (*terminate)(rasqal_query*);
  int (*prepare)(rasqal_query*);
  void (*finish)(Language*);
  int (*write_escaped)(rasqal_query*, raptor_iostream*, const unsigned char*, std::size_t);
};

struct Modifier;

struct Projection {
  rasqal_query* query;
  raptor_sequence* variables;
  unsigned int wildcard : 1;
  int distinct;
};

struct Bindings;

struct Query {
  rasqal_world* world;
  int references;
  unsigned char* text;
  std::size_t padded_text_size;
  void* unused_namespaces;
  rasqal_graph_pattern* pattern;
  rasqal_query_verb verb;
  void* unused_1;
  raptor_sequence* data_graphs;
  raptor_sequence* triples;
  raptor_sequence* prefixes;
  raptor_sequence* constructs;
  raptor_sequence* unused_optional_triples;
  raptor_sequence* describes;
  int unused_2[4];
  int prepared;
  rasqal_variables_table* variables;
  int unused_3;
  void* unused_4;
  raptor_locator locator;
  raptor_uri* base_uri;
  int failed;
  void* user_data;
  int unused_5;
  void* unused_6[2];
  void* context;
  Language* language;
  void* unused_7;
  raptor_sequence* results;
  int unused_8;
  void* unused_9[2];
  int compare_flags;
  int unused_10;
  void* unused_11;
  int features[RASQAL_FEATURE_LAST + 1];
  void* unused_12;
  int explain;
  void* unused_13;
  int store_results;
  void* unused_14[3];
  Modifier* modifier;
  Bindings* bindings;
  void* unused_15;
  unsigned int has_random_seed : 1;
  Projection* projection;
};

struct Row {
  int references;
  void* unused_rowsource;
  int unused_offset;
  int size;
  rasqal_literal** values;
};

enum class EngineStatus : int { Ok, Failed, Finished };

struct Engine {
  const char* name;
  std::size_t state_size;
  int (*start)(void* state, rasqal_query*, rasqal_query_results*, int flags, EngineStatus*);
  raptor_sequence* (*all_rows)(void* state, EngineStatus*);
  rasqal_row* (*next_row)(void* state, EngineStatus*);
  int (*finish)(void* state, EngineStatus*);
  void (*unused_finish_engine)(Engine*);
};

struct Results {
  rasqal_world* world;
  rasqal_query_results_type type;
  int finished;
  int executed;
  int failed;
  rasqal_query* query;
  int rows_seen;
  void* engine_state;
  rasqal_row* row;
  int unused_1[3];
  raptor_statement statement;
  raptor_sequence* stored_rows;
  int width;
  const Engine* engine;
  rasqal_variables_table* columns;
  int has_columns;
};

struct ResultFormat {
  using Write = int (*)(rasqal_query_results_formatter*, raptor_iostream*, rasqal_query_results*,
                        raptor_uri*);

  rasqal_world* world;
  ResultFormat* unused_next;
  raptor_syntax_description description;
  int context_size;
  void* unused_lifetime[2];
  Write write;
};

struct Formatter {
  ResultFormat* format;
};

struct Bindings {
  int references;
  rasqal_query* query;
  raptor_sequence* variables;
  raptor_sequence* rows;
};

enum class Algebra : int {
  Bgp = 1,
  Filter,
  Join,
  Diff,
  LeftJoin,
  Union,
  ToList,
  OrderBy,
  Project,
  Distinct,
  Reduced,
  Slice,
  Graph,
  Assign,
  Group,
  Aggregation,
  Having,
  Values,
  Service,
};

struct AlgebraNode {
  rasqal_query* query;
  Algebra operation;
  raptor_sequence* triples;
  int first_triple;
  int last_triple;
  AlgebraNode* left;
  AlgebraNode* right;
  rasqal_expression* expression;
  raptor_sequence* expressions;
  raptor_sequence* variables;
  int limit;
  int offset;
  rasqal_literal* graph;
  rasqal_variable* variable;
  int unused_distinct;
  Bindings* bindings;
  raptor_uri* endpoint;
  const unsigned char* query_text;
  raptor_sequence* unused_data_graphs;
  unsigned int silent;
};

struct LibrdfWorld {
  void* unused_handlers[4];
  void* log_data;
  librdf_log_func log_handler;
  librdf_log_message unused_message;
  void* unused_1[25];
  librdf_uri* rdf_namespace;
  void* unused_2[12];
  /// Only there to find xsd:boolean.
  librdf_uri* xsd_namespace;
};

struct LibrdfStorage {
  librdf_world* world;
  int references;
  librdf_model* model;
  void* instance;
  int unused_contexts;
  librdf_storage_factory* factory;
};

struct LibrdfLanguage {
  struct Methods {
    std::size_t context_size;
    void (*functions[26])();
  };

  librdf_world* world;
  LibrdfLanguage* next;
  char* name;
  librdf_uri* uri;
  Methods methods;
};

/// librdf keeps one of these as the user data of each Rasqal query.
struct LibrdfQuery {
  struct Context {
    librdf_query* query;
    librdf_model* model;
    rasqal_query* rasqal;
    rasqal_query_results* results;
  };

  librdf_world* world;
  int references;
  Context* context;
  LibrdfLanguage* language;
};

inline World& fields(rasqal_world* world) { return *reinterpret_cast<World*>(world); }
inline Query& fields(rasqal_query* query) { return *reinterpret_cast<Query*>(query); }
inline Row& fields(rasqal_row* row) { return *reinterpret_cast<Row*>(row); }
inline Results& fields(rasqal_query_results* results) { return *reinterpret_cast<Results*>(results); }
inline Formatter& fields(rasqal_query_results_formatter* formatter) {
  return *reinterpret_cast<Formatter*>(formatter);
}
inline LibrdfWorld& fields(librdf_world* world) { return *reinterpret_cast<LibrdfWorld*>(world); }
inline LibrdfStorage& fields(librdf_storage* storage) { return *reinterpret_cast<LibrdfStorage*>(storage); }
inline LibrdfQuery& fields(librdf_query* query) { return *reinterpret_cast<LibrdfQuery*>(query); }
inline LibrdfLanguage& fields(librdf_query_factory* language) {
  return *reinterpret_cast<LibrdfLanguage*>(language);
}

// Constructors take over their arguments, also when they fail.
extern "C" {
Language* rasqal_query_language_register_factory(rasqal_world*, int (*describe)(Language*));
ResultFormat* rasqal_world_register_query_results_format_factory(rasqal_world*,
                                                                 int (*describe)(ResultFormat*));
rasqal_query_results* rasqal_query_execute_with_engine(rasqal_query*, const Engine*);
Modifier* rasqal_new_solution_modifier(rasqal_query*, raptor_sequence* order, raptor_sequence* group,
                                       raptor_sequence* having, int limit, int offset);
int rasqal_query_prepare_common(rasqal_query*);
void rasqal_free_projection(Projection*);
int rasqal_bindings_print(Bindings*, FILE*);
unsigned char* rasqal_world_generate_bnodeid(rasqal_world*, unsigned char* proposed);
void rasqal_log_error_simple(rasqal_world*, raptor_log_level, raptor_locator*, const char* format, ...);
void rasqal_log_warning_simple(rasqal_world*, int level, raptor_locator*, const char* format, ...);

rasqal_variable* rasqal_variables_table_get(rasqal_variables_table*, int index);
Bindings* rasqal_new_bindings(rasqal_query*, raptor_sequence* variables, raptor_sequence* rows);
AlgebraNode* rasqal_new_triples_algebra_node(rasqal_query*, raptor_sequence* borrowed, int first, int last);
AlgebraNode* rasqal_new_empty_algebra_node(rasqal_query*);
AlgebraNode* rasqal_new_2op_algebra_node(rasqal_query*, Algebra, AlgebraNode*, AlgebraNode*);
AlgebraNode* rasqal_new_filter_algebra_node(rasqal_query*, rasqal_expression*, AlgebraNode*);
AlgebraNode* rasqal_new_leftjoin_algebra_node(rasqal_query*, AlgebraNode*, AlgebraNode*, rasqal_expression*);
AlgebraNode* rasqal_new_orderby_algebra_node(rasqal_query*, AlgebraNode*, raptor_sequence* keys,
                                             int distinct);
AlgebraNode* rasqal_new_slice_algebra_node(rasqal_query*, AlgebraNode*, int limit, int offset);
AlgebraNode* rasqal_new_project_algebra_node(rasqal_query*, AlgebraNode*, raptor_sequence* variables);
AlgebraNode* rasqal_new_distinct_algebra_node(rasqal_query*, AlgebraNode*);
AlgebraNode* rasqal_new_graph_algebra_node(rasqal_query*, AlgebraNode*, rasqal_literal* name);
AlgebraNode* rasqal_new_assignment_algebra_node(rasqal_query*, rasqal_variable*, rasqal_expression*);
AlgebraNode* rasqal_new_groupby_algebra_node(rasqal_query*, AlgebraNode*, raptor_sequence* keys);
AlgebraNode* rasqal_new_aggregation_algebra_node(rasqal_query*, AlgebraNode*, raptor_sequence* aggregates,
                                                 raptor_sequence* variables);
AlgebraNode* rasqal_new_values_algebra_node(rasqal_query*, Bindings*);
AlgebraNode* rasqal_new_service_algebra_node(rasqal_query*, raptor_uri* endpoint, const unsigned char* text,
                                             raptor_sequence* data_graphs, int silent);
void rasqal_free_algebra_node(AlgebraNode*);
int rasqal_algebra_node_print(AlgebraNode*, FILE*);

rasqal_triples_source* rasqal_new_triples_source(rasqal_query*);
void rasqal_free_triples_source(rasqal_triples_source*);
rasqal_triples_match* rasqal_new_triples_match(rasqal_query*, rasqal_triples_source*, rasqal_triple_meta*,
                                               rasqal_triple*);
rasqal_triple_parts rasqal_triples_match_bind_match(rasqal_triples_match*, rasqal_variable* bindings[4],
                                                    rasqal_triple_parts);
void rasqal_triples_match_next_match(rasqal_triples_match*);
int rasqal_triples_match_is_end(rasqal_triples_match*);
int rasqal_reset_triple_meta(rasqal_triple_meta*);

void librdf_model_add_reference(librdf_model*);
librdf_query_factory* librdf_get_query_factory(librdf_world*, const char* name, librdf_uri*);
}

}  // namespace rasqal_ext::redland
