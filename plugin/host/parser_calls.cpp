#include "plugin/host/parser_calls.h"

#include <redland.h>

#include <tuple>

#include "plugin/storage/own/transactional_storage.h"

namespace rasqal_ext::host {
namespace {

template <auto parse, class... Arguments>
int in_transaction(Arguments... arguments) {
  librdf_model* model = std::get<librdf_model*>(std::tuple(arguments...));
  if (model == nullptr || !storage::is_transactional(librdf_model_get_storage(model)) ||
      librdf_model_transaction_get_handle(model) != nullptr)
    return parse(arguments...);
  if (librdf_model_transaction_start(model) != 0) return 1;
  const int status = parse(arguments...);
  // What was read before a mistake stays, as it does in every other store.
  return librdf_model_transaction_commit(model) != 0 ? 1 : status;
}

template <auto parse>
Redirection as_one_transaction(std::string_view symbol) {
  const decltype(parse) replacement = in_transaction<parse>;
  return redirection(symbol, replacement);
}

}  // namespace

std::vector<Redirection> parser_calls() {
#define CALL(function) as_one_transaction<function>(#function)
  return {CALL(librdf_parser_parse_into_model),
          CALL(librdf_parser_parse_string_into_model),
          CALL(librdf_parser_parse_counted_string_into_model),
          CALL(librdf_parser_parse_iostream_into_model),
          CALL(librdf_parser_parse_file_handle_into_model),
          CALL(librdf_model_load)};
#undef CALL
}

}  // namespace rasqal_ext::host
