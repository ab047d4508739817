// Times requests in turn on one Redland model:  timer TYPE NAME OPTIONS (LANGUAGE TEXT)...
// Each gets a line with its milliseconds, its rows and their digest. The language `inserts` takes a number
// instead of a text: so many statements are added one by one, with a query after each.
#include <chrono>
#include <cstdio>
#include <exception>

#include "../host/application.h"

using namespace host_test;

namespace {

Rows insert_and_query(Application& application, int count) {
  const Query lookup = application.query("SELECT ?o { ?s :inserted ?o }");
  Rows rows;
  for (int number = 0; number < count; ++number) {
    const std::string name = "new" + std::to_string(number);
    librdf_model_add(application.model(), application.iri(name).release(),
                     application.iri("inserted").release(), application.literal(name).release());
    rasqal_ext_query_bind(rasqal_ext_get_rasqal_query(lookup.get()), "s", application.iri(name).get());
    for (std::string& row : application.rows(lookup)) rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    Application application(arguments.at(0), arguments.at(1), arguments.at(2));
    for (std::size_t next = 3; next < arguments.size(); next += 2) {
      const std::string& language = arguments[next];
      const std::string& text = arguments.at(next + 1);
      const auto start = std::chrono::steady_clock::now();
      const Rows rows = language == "inserts" ? insert_and_query(application, std::stoi(text))
                                              : application.rows(text, language);
      const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
      std::size_t digest = 0;
      for (const std::string& row : rows) digest += std::hash<std::string>()(row);
      std::printf("%f %zu %zx\n", time.count(), rows.size(), digest);
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
