# What `cmake --install` installs. Every file finds the others by relative paths, so any prefix works.

include(CMakePackageConfigHelpers)
set(packaging "${PROJECT_SOURCE_DIR}/packaging")
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/rasqal-ext")

install(TARGETS rasqal-ext EXPORT rasqal-ext-targets)
install(TARGETS roqet-ext)
install(FILES "${public_headers}/rasqal-ext.h" TYPE INCLUDE)
install(FILES "${packaging}/roqet-ext.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES "${packaging}/roqet-ext.bash" RENAME roqet-ext
  DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions")

# In Redland's own folder, the module would turn the plugin on for every program.
install(TARGETS rdf_storage_rasqal_ext DESTINATION "${CMAKE_INSTALL_LIBDIR}/rasqal-ext")
set_target_properties(rdf_storage_rasqal_ext PROPERTIES INSTALL_RPATH "$ORIGIN/..")

install(EXPORT rasqal-ext-targets NAMESPACE rasqal-ext:: DESTINATION "${package_folder}")
write_basic_package_version_file(rasqal-ext-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${packaging}/rasqal-ext-config.cmake" "${PROJECT_BINARY_DIR}/rasqal-ext-config-version.cmake"
  DESTINATION "${package_folder}")

cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY "${CMAKE_INSTALL_FULL_LIBDIR}"
  OUTPUT_VARIABLE include_folder)
configure_file("${packaging}/rasqal-ext.pc.in" rasqal-ext.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/rasqal-ext.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
