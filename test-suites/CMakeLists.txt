find_package(Catch2 2.13 REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit-tests ${unit_sources})
# Catch2's macros are slow to optimise, and the code under test is in the libraries.
target_compile_options(unit-tests PRIVATE -O0)
target_link_libraries(unit-tests PRIVATE rasqal_ext_ldscript rasqal_ext_options Catch2::Catch2WithMain)
add_test(NAME unit COMMAND unit-tests)

add_executable(store-host host/store_host.c)
target_link_libraries(store-host PRIVATE rasqal-ext rasqal_ext_c_options)
