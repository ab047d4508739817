/* Lists the ships from one place, with a function of the program's own.   voyages DATA-FILE PLACE-IRI */
#include <rasqal-ext.h>
#include <stdio.h>

static const char query_text[] =
    "PREFIX : <http://example.org/> "
    "SELECT (:initial(?name) AS ?initial) (?returned - ?left AS ?away) "
    "{ [] :name ?name ; :homePort/:in* ?place ; :left ?left ; :returned ?returned } ORDER BY ?name";

static raptor_term* initial(void* user_data, raptor_world* world, raptor_term* const* arguments, int count) {
  (void)user_data;
  (void)count;
  if (arguments[0]->type != RAPTOR_TERM_TYPE_LITERAL) return NULL;
  const raptor_term_literal_value* name = &arguments[0]->value.literal;
  const int length = raptor_unicode_utf8_string_get_char(name->string, name->string_len, NULL);
  return length > 0 ? raptor_new_term_from_counted_literal(world, name->string, length, NULL, NULL, 0) : NULL;
}

static int load(librdf_world* world, librdf_model* model, const char* file) {
  librdf_uri* uri = librdf_new_uri_from_filename(world, file);
  const int failed = librdf_model_load(model, uri, "turtle", NULL, NULL);
  librdf_free_uri(uri);
  return failed;
}

static int print_ships(librdf_world* world, librdf_model* model, const char* place_iri) {
  librdf_query* query = librdf_new_query(world, "sparql", NULL, (const unsigned char*)query_text, NULL);
  librdf_node* place = librdf_new_node_from_uri_string(world, (const unsigned char*)place_iri);
  librdf_query_results* results = NULL;
  if (query && place && !rasqal_ext_query_bind(rasqal_ext_get_rasqal_query(query), "place", place)) {
    results = librdf_model_query_execute(model, query);
  }
  const int failed =
      !results || librdf_query_results_to_file_handle2(results, stdout, "csv", NULL, NULL, NULL);
  librdf_free_query_results(results);
  librdf_free_node(place);
  librdf_free_query(query);
  return failed;
}

int main(int argc, char** argv) {
  if (argc != 3) {
    fputs("usage: voyages DATA-FILE PLACE-IRI\n", stderr);
    return 2;
  }
  librdf_world* world = librdf_new_world();
  if (rasqal_ext_load(world)) return 1;
  rasqal_world* rasqal = librdf_world_get_rasqal(world);
  librdf_storage* storage = librdf_new_storage(world, "indexed", "voyages", NULL);
  librdf_model* model = librdf_new_model(world, storage, NULL);

  const int failed =
      rasqal_ext_register_function(rasqal, "http://example.org/initial", 1, 1, initial, NULL, NULL) ||
      rasqal_ext_set_limit(rasqal, "timeout", 60000) || rasqal_ext_set_sandbox(rasqal, 1) ||
      load(world, model, argv[1]) || print_ships(world, model, argv[2]);

  librdf_free_model(model);
  librdf_free_storage(storage);
  librdf_free_world(world);
  return failed;
}
