/* A Redland application for the test runners: it runs requests in turn on one model, and prints the
 * last one's answer.   store-host TYPE NAME OPTIONS FORMAT (LANGUAGE FILE)... */
#include <rasqal-ext.h>
#include <stdio.h>

static int count_error(void* errors, librdf_log_message* message) {
  fprintf(stderr, "%s\n", message->message);
  *(int*)errors += message->level >= LIBRDF_LOG_ERROR;
  return 1;
}

static int print(librdf_world* world, librdf_query_results* results, const char* format) {
  if (!librdf_query_results_is_graph(results)) {
    return librdf_query_results_to_file_handle2(results, stdout, format, NULL, NULL, NULL);
  }
  librdf_serializer* serializer = librdf_new_serializer(world, format, NULL, NULL);
  librdf_stream* triples = librdf_query_results_as_stream(results);
  const int failed = librdf_serializer_serialize_stream_to_file_handle(serializer, stdout, NULL, triples);
  librdf_free_stream(triples);
  librdf_free_serializer(serializer);
  return failed;
}

/* A NULL format prints nothing. */
static int run(librdf_world* world, librdf_model* model, const char* language, const char* file,
               const char* format) {
  librdf_uri* base = librdf_new_uri_from_filename(world, file);
  raptor_www* reader = raptor_new_www(librdf_world_get_raptor(world));
  void* text = NULL;
  raptor_www_fetch_to_string(reader, base, &text, NULL, raptor_alloc_memory);
  raptor_free_www(reader);
  librdf_query* query = librdf_new_query(world, language, NULL, text ? text : (const void*)"", base);
  librdf_query_results* results = query ? librdf_model_query_execute(model, query) : NULL;
  const int failed = !results || (format && print(world, results, format));
  librdf_free_query_results(results);
  librdf_free_query(query);
  raptor_free_memory(text);
  librdf_free_uri(base);
  return failed;
}

int main(int argc, char** argv) {
  int errors = 0;
  librdf_world* world = librdf_new_world();
  librdf_world_set_logger(world, &errors, count_error);
  if (argc < 7 || rasqal_ext_load(world)) return 1;
  librdf_storage* storage = librdf_new_storage(world, argv[1], argv[2], argv[3]);
  librdf_model* model = storage ? librdf_new_model(world, storage, NULL) : NULL;
  int failed = !model;
  for (int next = 5; !failed && next + 1 < argc; next += 2) {
    failed = run(world, model, argv[next], argv[next + 1], next + 2 == argc ? argv[4] : NULL);
  }
  librdf_free_model(model);
  librdf_free_storage(storage);
  librdf_free_world(world);
  return failed || errors;
}
