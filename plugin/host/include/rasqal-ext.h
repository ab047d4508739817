/* rasqal-ext: SPARQL 1.1, RIF functions, LDScript, Versa, selectors and Tequila for Redland.
 *
 * A function that returns int gives 0 on success. A failure gives non-0 or NULL, and its cause goes
 * to the world's log handler. Pointers may not be NULL unless a comment says so. Strings are UTF-8.
 * A raptor_term is the same thing as a librdf_node. A world, and all that belongs to it, is used by
 * one thread at a time; the only exception is rasqal_ext_query_cancel(). */
#ifndef RASQAL_EXT_H
#define RASQAL_EXT_H

#include <redland.h>
#include <stdint.h>

#define RASQAL_EXT_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Loading ---- */

/** The version of this library, such as "0.1.0". */
RASQAL_EXT_API const char* rasqal_ext_version(void);

/** Gives a Redland world the plugin's languages and the storages "indexed", "mapped" and "sparql", opening
 * the world if need be. Calling it again does nothing. It fails, and changes nothing, on a version of Rasqal
 * or Redland that the plugin was not made for, and under RASQAL_EXT_DISABLE. The functions below take
 * librdf_world_get_rasqal(world). */
RASQAL_EXT_API int rasqal_ext_load(librdf_world* world);

/** Does the same for a Rasqal world without Redland. */
RASQAL_EXT_API int rasqal_ext_load_rasqal(rasqal_world* world);

/* ---- Functions, datatypes and libraries ---- */

/** Frees the user data of a registration, when the world is freed or the registration fails. */
typedef void (*rasqal_ext_free_handler)(void* user_data);

/** An application's function. It borrows its `count` arguments, and returns a new term made in
 * `world`, or NULL for an evaluation error. It runs on a stack of the plugin's, so it may not longjmp. */
typedef raptor_term* (*rasqal_ext_function_handler)(void* user_data, raptor_world* world,
                                                    raptor_term* const* arguments, int count);

/** Makes `handler` the function `iri` in every language, for the queries prepared from now on. It
 * takes from `least` to `most` arguments; a negative `most` allows any number. It is called wherever
 * the query calls it, never ahead of time. `user_data` and `free_handler` may be NULL. */
RASQAL_EXT_API int rasqal_ext_register_function(rasqal_world* world, const char* iri, int least, int most,
                                                rasqal_ext_function_handler handler, void* user_data,
                                                rasqal_ext_free_handler free_handler);

/** Returns the canonical form of `lexical`, allocated with malloc(), or NULL if it is ill-formed. */
typedef char* (*rasqal_ext_canonical_handler)(void* user_data, const char* lexical);

/** Orders two canonical forms, as strcmp() does. */
typedef int (*rasqal_ext_compare_handler)(void* user_data, const char* a, const char* b);

/** Makes literals of the datatype `iri` equal when their canonical forms are. With a `compare`
 * handler, which may be NULL, `<` and ORDER BY work on them too. `iri` also names a function that
 * casts to the datatype. `user_data` and `free_handler` may be NULL. */
RASQAL_EXT_API int rasqal_ext_register_datatype(rasqal_world* world, const char* iri,
                                                rasqal_ext_canonical_handler canonical,
                                                rasqal_ext_compare_handler compare, void* user_data,
                                                rasqal_ext_free_handler free_handler);

/** Makes the LDScript definitions in a file callable by the world's later queries. `file` is a path
 * or a file: IRI. */
RASQAL_EXT_API int rasqal_ext_load_library(rasqal_world* world, const char* file);

/** Does the same for definitions in a string. `base_iri` may be NULL. */
RASQAL_EXT_API int rasqal_ext_load_library_from_string(rasqal_world* world, const char* text,
                                                       const char* base_iri);

/** One built-in or registered function. The strings last until the handler returns. */
typedef struct {
  const char* iri;
  const char* name; /**< with its usual prefix, such as "func:concat" */
  int least;
  int most; /**< negative for any number of arguments */
  const char* description;
  const char* example; /**< an LDScript expression, or "" */
  const char* result;  /**< the example's value in Turtle, or "" if it varies */
} rasqal_ext_function_description;

/** Receives one description. */
typedef void (*rasqal_ext_description_handler)(void* user_data,
                                               const rasqal_ext_function_description* function);

/** Calls `handler` for each function of the world. `user_data` may be NULL. */
RASQAL_EXT_API int rasqal_ext_list_functions(rasqal_world* world, rasqal_ext_description_handler handler,
                                             void* user_data);

/* ---- Limits ---- */

/** Sets a limit for the world's later queries; 0 lifts it. The names are "query-size" (bytes),
 * "nesting", "recursion", "digits", "list-size", "string-size" (bytes), "regex-steps", "requests",
 * "timeout" (milliseconds), "memory" (bytes) and "threads". That one is 1 at first, and lifted it is one
 * for each core. No thread of the plugin's outlives a call, or calls the application. */
RASQAL_EXT_API int rasqal_ext_set_limit(rasqal_world* world, const char* name, uint64_t amount);

/** While `enabled` is non-0, the world's queries may not use the network or local files, update the
 * store or publish definitions. */
RASQAL_EXT_API int rasqal_ext_set_sandbox(rasqal_world* world, int enabled);

/* ---- Queries ---- */

/** The Rasqal query inside a Redland query, for the two functions below and for Rasqal's own, such
 * as rasqal_query_set_feature(). It lasts as long as `query`. NULL for a language that is not Rasqal's. */
RASQAL_EXT_API rasqal_query* rasqal_ext_get_rasqal_query(librdf_query* query);

/** Makes the variable `name` stand for a copy of `value` in the query's later runs. The name may
 * start with `?` or `$`. A NULL `value` frees the variable again. A run fails if the query has no
 * such variable. */
RASQAL_EXT_API int rasqal_ext_query_bind(rasqal_query* query, const char* name, const raptor_term* value);

/** Makes the runs of `query` that have begun fail soon, with the message "the query was cancelled".
 * Any thread may call it, as long as the query is not freed meanwhile. It logs nothing itself. */
RASQAL_EXT_API int rasqal_ext_query_cancel(rasqal_query* query);

/* ---- Selectors ---- */

/** A compiled selector expression. It belongs to its world, so threads may share it only by taking
 * turns with that world, and it is freed before the world is. */
typedef struct rasqal_ext_selector_s rasqal_ext_selector;

/** Compiles `text`, which has no START line. `prefixes` may be NULL; otherwise it holds a prefix, its
 * namespace IRI, the next prefix and so on, and ends with NULL. */
RASQAL_EXT_API rasqal_ext_selector* rasqal_ext_new_selector(rasqal_world* world, const char* text,
                                                            const char* const* prefixes);

/** Frees a selector, which may be NULL. */
RASQAL_EXT_API void rasqal_ext_free_selector(rasqal_ext_selector* selector);

/** Evaluates a selector from the node `start`, on any model of its world. Returns a new sequence,
 * perhaps empty, that owns a librdf_node for each result. Free it with raptor_free_sequence(). */
RASQAL_EXT_API raptor_sequence* rasqal_ext_selector_get_results(rasqal_ext_selector* selector,
                                                                librdf_model* model,
                                                                const librdf_node* start);

/** Does the same, but fails unless there is exactly one result. Free that with librdf_free_node(). */
RASQAL_EXT_API librdf_node* rasqal_ext_selector_get_single_result(rasqal_ext_selector* selector,
                                                                  librdf_model* model,
                                                                  const librdf_node* start);

/** What a custom test or adaptation must be given in a selector, and how its handler receives that. */
typedef enum {
  RASQAL_EXT_SELECTOR_NO_ARGUMENT, /**< `[name]` or `#name`: NULL */
  RASQAL_EXT_SELECTOR_STRING,      /**< `[name='text']` or `#name('text')`: a plain literal */
  RASQAL_EXT_SELECTOR_INTEGER,     /**< `[name=3]` or `#name(3)`: an xsd:integer */
  RASQAL_EXT_SELECTOR_IRI          /**< `[name=prefix:local]`, for tests only: an IRI */
} rasqal_ext_selector_argument;

/** An application's test. It borrows `node`, which may be a literal, and `argument`. It returns a
 * positive number to keep the node, 0 to drop it, or a negative one to make the selector fail. It
 * runs on a stack of the plugin's, so it may not longjmp. */
typedef int (*rasqal_ext_selector_test_handler)(void* user_data, raptor_term* node, raptor_term* argument);

/** Adds the test `name` for the selectors that the world compiles from now on, in the `selector`
 * language and ext:select too. It fails if the name is taken. `user_data` and `free_handler` may be NULL. */
RASQAL_EXT_API int rasqal_ext_register_selector_test(rasqal_world* world, const char* name,
                                                     rasqal_ext_selector_argument argument,
                                                     rasqal_ext_selector_test_handler handler,
                                                     void* user_data, rasqal_ext_free_handler free_handler);

/** An application's adaptation, called as a test is. It returns a new term made in `world`, or NULL
 * to make the selector fail. */
typedef raptor_term* (*rasqal_ext_selector_adaptation_handler)(void* user_data, raptor_world* world,
                                                               raptor_term* node, raptor_term* argument);

/** Adds the adaptation `name`, on the same terms as a test. */
RASQAL_EXT_API int rasqal_ext_register_selector_adaptation(rasqal_world* world, const char* name,
                                                           rasqal_ext_selector_argument argument,
                                                           rasqal_ext_selector_adaptation_handler handler,
                                                           void* user_data,
                                                           rasqal_ext_free_handler free_handler);

/** Not for applications. The prompt and the server of this same version get their interface from it. */
RASQAL_EXT_API void* rasqal_ext_private_database(const char* version);

#ifdef __cplusplus
}
#endif

#endif
