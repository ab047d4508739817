#pragma once

#include <memory>

#include "plugin/storage/sql/client_library.h"

namespace rasqal_ext::storage::sql {

/// The calls of PostgreSQL's client that the plugin makes.
struct Libpq {
  enum ResultStatus { CommandOk = 1, TuplesOk = 2, CopyIn = 4 };
  using Handle = std::unique_ptr<void, void (*)(void*)>;

  ClientLibrary library{"libpq.so.5"};
  void* (*connect)(const char*) = library["PQconnectdb"];
  void (*finish)(void*) = library["PQfinish"];
  int (*is_bad)(void*) = library["PQstatus"];
  int (*socket)(void*) = library["PQsocket"];
  char* (*error)(void*) = library["PQerrorMessage"];
  void* (*set_notice_processor)(void*, void (*)(void*, const char*), void*) = library["PQsetNoticeProcessor"];
  int (*send)(void*, const char*) = library["PQsendQuery"];
  int (*send_with_parameters)(void*, const char*, int, const unsigned*, const char* const*, const int*,
                              const int*, int) = library["PQsendQueryParams"];
  void* (*execute)(void*, const char*) = library["PQexec"];
  int (*put_copy_data)(void*, const char*, int) = library["PQputCopyData"];
  int (*put_copy_end)(void*, const char*) = library["PQputCopyEnd"];
  int (*is_busy)(void*) = library["PQisBusy"];
  int (*consume_input)(void*) = library["PQconsumeInput"];
  void* (*next_result)(void*) = library["PQgetResult"];
  ResultStatus (*result_status)(void*) = library["PQresultStatus"];
  char* (*result_field)(void*, int) = library["PQresultErrorField"];
  int (*row_count)(void*) = library["PQntuples"];
  int (*column_count)(void*) = library["PQnfields"];
  char* (*cell)(void*, int, int) = library["PQgetvalue"];
  void (*clear)(void*) = library["PQclear"];
  void* (*new_cancel)(void*) = library["PQgetCancel"];
  int (*cancel)(void*, char*, int) = library["PQcancel"];
  void (*free_cancel)(void*) = library["PQfreeCancel"];
};

inline const Libpq& pq() {
  static const Libpq functions;
  return functions;
}

}  // namespace rasqal_ext::storage::sql
