// Times requests in turn on one Redland model:  timer TYPE NAME OPTIONS (LANGUAGE TEXT)...
// Each gets a line with its milliseconds and rows. The language `inserts` takes a number instead of a
// text: so many statements are added one by one, with a query after each.
#include <chrono>
#include <cstdio>
#include <exception>

#include "../host/application.h"

using namespace host_test;

namespace {

std::size_t insert_and_query(Application& application, int count) {
  const Query lookup = application.query("SELECT ?o { ?s :inserted ?o }");
  std::size_t rows = 0;
  for (int number = 0; number < count; ++number) {
    const std::string name = "new" + std::to_string(number);
    librdf_model_add(application.model(), application.iri(name).release(),
                     application.iri("inserted").release(), application.literal(name).release());
    rasqal_ext_query_bind(rasqal_ext_get_rasqal_query(lookup.get()), "s", application.iri(name).get());
    rows += application.rows(lookup).size();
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
      const std::size_t rows = language == "inserts" ? insert_and_query(application, std::stoi(text))
                                                     : application.rows(text, language).size();
      const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
      std::printf("%f %zu\n", time.count(), rows);
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
