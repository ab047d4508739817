# The prompt and the server, which roqet-ext starts. They see one header of the library's.

pkg_check_modules(RASQAL_EXT_EDIT REQUIRED IMPORTED_TARGET libedit)
pkg_check_modules(RASQAL_EXT_MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd>=0.9.75)

add_layer(program plugin/program LIBRARIES rasqal-ext rasqal_ext_database_header)

set(program_folder "${CMAKE_INSTALL_LIBEXECDIR}/rasqal-ext")
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY "${CMAKE_INSTALL_FULL_LIBEXECDIR}/rasqal-ext"
  OUTPUT_VARIABLE library_from_programs)

# add_program(NAME library...) makes roqet-ext-NAME of the sources in plugin/NAME.
function(add_program name)
  add_layer(${name} plugin/${name} USES program LIBRARIES ${ARGN})
  add_executable(roqet-ext-${name} $<TARGET_OBJECTS:rasqal_ext_${name}>)
  target_link_libraries(roqet-ext-${name} PRIVATE rasqal_ext_${name})
  target_link_options(roqet-ext-${name} PRIVATE LINKER:--as-needed)
  set_target_properties(roqet-ext-${name} PROPERTIES LINKER_LANGUAGE CXX
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/libexec/rasqal-ext" INSTALL_RPATH "$ORIGIN/${library_from_programs}")
  add_dependencies(roqet-ext roqet-ext-${name})
  install(TARGETS roqet-ext-${name} DESTINATION "${program_folder}")
endfunction()

add_program(shell PkgConfig::RASQAL_EXT_EDIT)
add_program(server PkgConfig::RASQAL_EXT_MICROHTTPD nlohmann_json::nlohmann_json OpenSSL::Crypto)
set(RASQAL_EXT_CODEMIRROR /usr/share/javascript/codemirror CACHE PATH "The folder of CodeMirror 5, for the server's page")
target_compile_definitions(rasqal_ext_server PRIVATE CODEMIRROR_FOLDER="${RASQAL_EXT_CODEMIRROR}")
embed_files(server plugin/server/page/* page_files)
