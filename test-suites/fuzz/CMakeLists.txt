# Every build compiles the targets. The script `run` sets RASQAL_EXT_FUZZ, and then they are linked too.

file(GLOB targets CONFIGURE_DEPENDS targets/*.cpp)

if(NOT RASQAL_EXT_FUZZ)
  add_library(fuzz-targets OBJECT harness.cpp connection.cpp documents.cpp ${targets})
  target_include_directories(fuzz-targets PRIVATE .)
  target_link_libraries(fuzz-targets PRIVATE rasqal_ext_connection rasqal_ext_options)
  return()
endif()

# The parsers without the rest of their layers, which would triple the time to build.
set(parsers
  plugin/languages/shared/scanner
  plugin/languages/selector/date_pattern plugin/languages/selector/parser
  plugin/languages/tequila/*parser
  plugin/languages/versa/comparison plugin/languages/versa/item plugin/languages/versa/lexer
  plugin/languages/versa/parser plugin/languages/versa/posix_regex)
list(TRANSFORM parsers REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0.cpp")
file(GLOB parser_sources CONFIGURE_DEPENDS ${parsers})
add_library(fuzz-parsers STATIC harness.cpp documents.cpp ${parser_sources})
target_include_directories(fuzz-parsers PUBLIC . "${PROJECT_SOURCE_DIR}")
target_link_libraries(fuzz-parsers PUBLIC rasqal_ext_syntax rasqal_ext_documents rasqal_ext_options)

foreach(source IN LISTS targets)
  cmake_path(GET source STEM name)
  add_executable(fuzz-${name} ${source})
  target_link_libraries(fuzz-${name} PRIVATE fuzz-parsers)
  target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer LINKER:-u,LLVMFuzzerTestOneInput)
endforeach()
# Shapes and templates are also run.
add_library(fuzz-connection STATIC connection.cpp)
target_link_libraries(fuzz-connection PUBLIC fuzz-parsers rasqal_ext_connection)
target_link_libraries(fuzz-sttl PRIVATE fuzz-connection)
target_link_libraries(fuzz-shacl PRIVATE fuzz-connection)
