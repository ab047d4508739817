# The built-in transformations are STTL files. Each becomes a row of a table in the library.
file(GLOB transformations CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/plugin/languages/sttl/built_in/*.sttl")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${transformations})
set(transformation_rows "")
foreach(transformation IN LISTS transformations)
  cmake_path(GET transformation STEM name)
  file(READ "${transformation}" text)
  string(APPEND transformation_rows "{\"${name}\", R\"sttl(${text})sttl\"},\n")
endforeach()
file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/generated/built_in_transformations.inc"
  CONTENT "@transformation_rows@" @ONLY)
target_include_directories(rasqal_ext_languages PRIVATE "${PROJECT_BINARY_DIR}/generated")
