# The library, the Redland module and the command.

set(public_headers "${PROJECT_SOURCE_DIR}/plugin/host/include")
add_library(rasqal_ext_database_header INTERFACE)
target_include_directories(rasqal_ext_database_header INTERFACE "${PROJECT_SOURCE_DIR}/plugin/database/include" "${public_headers}")
target_compile_definitions(rasqal_ext_database_header INTERFACE RASQAL_EXT_VERSION="${PROJECT_VERSION}")

add_layer(database plugin/database USES host LIBRARIES rasqal_ext_database_header)

add_library(rasqal-ext SHARED)
add_library(rasqal-ext::rasqal-ext ALIAS rasqal-ext)
set(exports "${PROJECT_SOURCE_DIR}/plugin/host/exports.map")
target_sources(rasqal-ext PRIVATE $<TARGET_OBJECTS:rasqal_ext_host> $<TARGET_OBJECTS:rasqal_ext_database>)
target_link_libraries(rasqal-ext PRIVATE rasqal_ext_connection PUBLIC PkgConfig::RASQAL_EXT_REDLAND)
target_include_directories(rasqal-ext INTERFACE
  $<BUILD_INTERFACE:${public_headers}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# The host's calls are redirected into the library, so it must never be unloaded.
target_link_options(rasqal-ext PRIVATE LINKER:-z,nodelete LINKER:--as-needed "LINKER:--version-script=${exports}")
set_target_properties(rasqal-ext PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} LINKER_LANGUAGE CXX LINK_DEPENDS "${exports}"
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")

add_library(rdf_storage_rasqal_ext MODULE plugin/module/module.cpp)
target_link_libraries(rdf_storage_rasqal_ext PRIVATE rasqal-ext rasqal_ext_options)
# Debian wants every shared object to name libc, even one that calls nothing in it.
target_link_options(rdf_storage_rasqal_ext PRIVATE LINKER:--push-state,--no-as-needed,-lc,--pop-state)
set_target_properties(rdf_storage_rasqal_ext PROPERTIES
  CXX_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/redland")

add_layer(cli plugin/cli)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY "${CMAKE_INSTALL_FULL_BINDIR}"
  OUTPUT_VARIABLE library_folder)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBEXECDIR BASE_DIRECTORY "${CMAKE_INSTALL_FULL_BINDIR}"
  OUTPUT_VARIABLE libexec_folder)
target_include_directories(rasqal_ext_cli PRIVATE "${public_headers}")
target_include_directories(rasqal_ext_cli SYSTEM PRIVATE ${RASQAL_EXT_REDLAND_INCLUDE_DIRS})
target_compile_definitions(rasqal_ext_cli PRIVATE RASQAL_EXT_VERSION="${PROJECT_VERSION}"
  INSTALLED_LIBRARY_FOLDER="${library_folder}" INSTALLED_PROGRAM_FOLDER="${libexec_folder}/rasqal-ext"
  PLUGIN_FILE="librasqal-ext.so.${PROJECT_VERSION_MAJOR}")
add_executable(roqet-ext $<TARGET_OBJECTS:rasqal_ext_cli>)
add_dependencies(roqet-ext rasqal-ext)
set_target_properties(roqet-ext PROPERTIES LINKER_LANGUAGE CXX RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
