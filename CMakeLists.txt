cmake_minimum_required(VERSION 3.25)
project(rasqal-ext VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "SPARQL 1.1, RIF functions, LDScript, SHACL, STTL, Versa, selectors and Tequila for Redland")

option(RASQAL_EXT_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(RASQAL_EXT_PROGRAMS "Build the prompt and the server" ${PROJECT_IS_TOP_LEVEL})
option(RASQAL_EXT_PRECOMPILE "Precompile the headers that most sources include" OFF)
option(RASQAL_EXT_WERROR "Treat warnings as errors" OFF)
option(RASQAL_EXT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(RASQAL_EXT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

include(GNUInstallDirs)
include(cmake/Layers.cmake)

find_package(PkgConfig REQUIRED)
pkg_check_modules(RASQAL_EXT_REDLAND REQUIRED IMPORTED_TARGET GLOBAL redland=1.0.17 rasqal=0.9.33 raptor2>=2.0.15)
pkg_check_modules(RASQAL_EXT_SERD REQUIRED IMPORTED_TARGET GLOBAL serd-0>=0.30.16)
pkg_check_modules(RASQAL_EXT_ZSTD REQUIRED IMPORTED_TARGET GLOBAL libzstd)
pkg_check_modules(RASQAL_EXT_LMDB REQUIRED IMPORTED_TARGET GLOBAL lmdb libxxhash>=0.8)
find_package(absl REQUIRED)
find_package(Boost 1.74 REQUIRED)
find_package(BZip2 REQUIRED)
find_package(CURL 7.87 REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n)
find_package(LibLZMA REQUIRED)
find_package(LibXml2 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(SQLite3 REQUIRED)
find_package(ZLIB REQUIRED)
find_library(BERKELEY_DB db REQUIRED)

add_layer(datatypes datatypes
  LIBRARIES absl::btree absl::flat_hash_map absl::flat_hash_set absl::function_ref absl::inlined_vector
            absl::strings Boost::headers ICU::uc LibXml2::LibXml2)
# A query is charged for what it allocates: see datatypes/limits/current_query.cpp.
target_link_options(rasqal_ext_datatypes INTERFACE LINKER:--wrap=_Znwm,--wrap=_ZnwmRKSt9nothrow_t,--wrap=_ZdlPvm)
add_layer(functions functions USES datatypes LIBRARIES ICU::i18n OpenSSL::Crypto)
add_layer(syntax ldscript/syntax USES functions)
add_layer(ldscript ldscript USES syntax LIBRARIES nlohmann_json::nlohmann_json)
# Copying a value as one 16-byte word stalls the processor when its two halves were just stored.
target_compile_options(rasqal_ext_ldscript PRIVATE -fno-tree-slp-vectorize)
add_layer(redland plugin/redland USES datatypes LIBRARIES PkgConfig::RASQAL_EXT_REDLAND)
add_layer(documents plugin/documents USES redland
  LIBRARIES PkgConfig::RASQAL_EXT_SERD nlohmann_json::nlohmann_json ZLIB::ZLIB BZip2::BZip2 LibLZMA::LibLZMA
            PkgConfig::RASQAL_EXT_ZSTD CURL::libcurl)
set_source_files_properties(plugin/documents/http/transfer.cpp PROPERTIES
  COMPILE_DEFINITIONS RASQAL_EXT_VERSION="${PROJECT_VERSION}")
add_layer(storage plugin/storage USES documents
  LIBRARIES PkgConfig::RASQAL_EXT_LMDB SQLite::SQLite3 ${BERKELEY_DB} ${CMAKE_DL_LIBS})
add_layer(algebra plugin/algebra USES redland ldscript)
add_layer(engine plugin/engine USES algebra storage)
add_layer(languages plugin/languages USES engine)
embed_files(languages plugin/languages/sttl/built_in/*.sttl built_in_transformations)
add_layer(connection plugin/connection USES languages)
add_layer(host plugin/host USES connection)
target_compile_definitions(rasqal_ext_host PRIVATE RASQAL_EXT_VERSION="${PROJECT_VERSION}")

include(cmake/Products.cmake)
include(cmake/Install.cmake)
if(RASQAL_EXT_PRECOMPILE)
  include(cmake/Precompiled.cmake)
endif()
if(RASQAL_EXT_PROGRAMS)
  include(cmake/Programs.cmake)
endif()

if(RASQAL_EXT_TESTS)
  enable_testing()
  add_subdirectory(test-suites)
endif()
