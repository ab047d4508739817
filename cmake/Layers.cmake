# Each folder is one target. A target's include path holds links to its own folder and to the
# folders it uses, and nothing else, so an include against the design's order does not compile.

add_library(rasqal_ext_options INTERFACE)
target_compile_features(rasqal_ext_options INTERFACE cxx_std_20)
target_compile_options(rasqal_ext_options INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wold-style-cast -Wnon-virtual-dtor
  -Wno-missing-field-initializers
  # GCC 12 reports these inside the standard library, for correct code.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>
  $<$<BOOL:${RASQAL_EXT_WERROR}>:-Werror>)

add_library(rasqal_ext_c_options INTERFACE)
target_compile_options(rasqal_ext_c_options INTERFACE
  -std=c99 -Wall -Wextra -Wpedantic $<$<BOOL:${RASQAL_EXT_WERROR}>:-Werror>)

# add_layer(NAME FOLDER USES target... [LIBRARIES library...])
function(add_layer name folder)
  cmake_parse_arguments(LAYER "" "" "USES;LIBRARIES" ${ARGN})
  set(include_root "${PROJECT_BINARY_DIR}/layers/${name}")
  cmake_path(GET folder PARENT_PATH parent)
  file(MAKE_DIRECTORY "${include_root}/${parent}")
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}" "${include_root}/${folder}" SYMBOLIC)

  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/*.cpp")
  # A folder inside this one may be a layer below it.
  get_property(taken GLOBAL PROPERTY rasqal_ext_layer_sources)
  list(REMOVE_ITEM sources ${taken} "")
  set_property(GLOBAL APPEND PROPERTY rasqal_ext_layer_sources ${sources})
  add_library(rasqal_ext_${name} STATIC ${sources})
  set_target_properties(rasqal_ext_${name} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  list(TRANSFORM LAYER_USES PREPEND rasqal_ext_)
  target_include_directories(rasqal_ext_${name} PUBLIC "${include_root}")
  target_link_libraries(rasqal_ext_${name} PUBLIC ${LAYER_USES} ${LAYER_LIBRARIES} PRIVATE rasqal_ext_options)
endfunction()

# embed_files(LAYER PATTERN TABLE) writes TABLE.inc, with a row of the name and the text of each file.
function(embed_files layer pattern table)
  file(GLOB files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${pattern}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(rows "")
  foreach(file IN LISTS files)
    cmake_path(GET file FILENAME name)
    file(READ "${file}" text)
    string(APPEND rows "{\"${name}\", R\"file(${text})file\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/${table}.inc" CONTENT "@rows@" @ONLY)
  target_include_directories(rasqal_ext_${layer} PRIVATE "${PROJECT_BINARY_DIR}/generated")
endfunction()
