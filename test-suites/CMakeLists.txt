find_package(Catch2 REQUIRED)
find_package(Python3 3.11 REQUIRED)

# add_catch_test(NAME library...) makes one test of the sources in the folder NAME.
function(add_catch_test name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(${name}-tests ${sources})
  target_include_directories(${name}-tests PRIVATE .)
  # Catch2's macros are slow to optimise, and the code under test is in the libraries.
  target_compile_options(${name}-tests PRIVATE -O0)
  target_link_libraries(${name}-tests PRIVATE ${ARGN} rasqal_ext_options Catch2::Catch2WithMain)
  # The sanitizers replace the allocator that some tests watch or starve.
  add_test(NAME ${name} COMMAND ${name}-tests $<$<BOOL:${RASQAL_EXT_SANITIZE}>:~[allocator]>)
endfunction()

# add_script_test(NAME argument...) runs Python in this folder.
function(add_script_test name)
  add_test(NAME ${name} COMMAND Python3::Interpreter ${ARGN} WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "BUILD_FOLDER=${PROJECT_BINARY_DIR}")
endfunction()

add_catch_test(unit rasqal_ext_ldscript)
add_catch_test(host rasqal-ext)
add_catch_test(threads rasqal_ext_connection)

file(GLOB stock_sources CONFIGURE_DEPENDS stock/*.cpp)
add_executable(stock-calls ${stock_sources})
target_compile_options(stock-calls PRIVATE -O0 -Wno-deprecated-declarations)
target_link_libraries(stock-calls PRIVATE PkgConfig::RASQAL_EXT_REDLAND rasqal_ext_options)
add_executable(store-host host/store_host.c)
target_link_libraries(store-host PRIVATE rasqal-ext rasqal_ext_c_options)
add_executable(voyages ../examples/embedding/voyages.c)
target_link_libraries(voyages PRIVATE rasqal-ext rasqal_ext_c_options)
add_executable(timer bench/timer.cpp host/application.cpp)
target_link_libraries(timer PRIVATE rasqal-ext rasqal_ext_options)
add_library(other-rasqal MODULE host/other_rasqal.c)
target_link_libraries(other-rasqal PRIVATE rasqal_ext_c_options)
add_library(sanitizer-support MODULE host/sanitizer_support.c)
target_link_libraries(sanitizer-support PRIVATE rasqal_ext_c_options)
target_link_options(sanitizer-support PRIVATE LINKER:-z,initfirst)

file(GLOB query_files CONFIGURE_DEPENDS queries/*.test)
foreach(file IN LISTS query_files)
  cmake_path(GET file STEM name)
  add_script_test(queries/${name} run_queries.py ${file})
endforeach()

# The cases that read or change data run on each of Redland's stores too.
list(FILTER query_files INCLUDE REGEX "/(sparql|versa|selector|tequila|shacl|sttl)[^/]*$")
foreach(store indexed mapped trees hashes sqlite sparql postgresql mysql virtuoso)
  add_script_test(stores/${store} run_queries.py --store ${store} ${query_files})
endforeach()
list(APPEND query_files queries/ldscript-queries.test queries/updates.test)
add_script_test(tuning/off run_queries.py --tuning off ${query_files})
add_script_test(tuning/eager run_queries.py --tuning eager ${query_files})
list(FILTER query_files INCLUDE REGEX /sparql)
add_script_test(tuning/eager-mapped run_queries.py --tuning eager --store mapped ${query_files})

file(GLOB scenario_files CONFIGURE_DEPENDS scenarios/test_*.py)
foreach(file IN LISTS scenario_files)
  cmake_path(GET file STEM name)
  string(REPLACE test_ scenarios/ test_name ${name})
  add_script_test(${test_name} -m unittest scenarios.${name})
endforeach()

# What needs a database server or a large application has the label `servers`.
set_tests_properties(stores/postgresql stores/mysql stores/virtuoso PROPERTIES LABELS servers)
file(GLOB server_files CONFIGURE_DEPENDS servers/test_*.py)
foreach(file IN LISTS server_files)
  cmake_path(GET file STEM name)
  string(REPLACE test_ servers/ test_name ${name})
  add_script_test(${test_name} -m unittest servers.${name})
  set_tests_properties(${test_name} PROPERTIES LABELS servers)
endforeach()

add_subdirectory(fuzz)
