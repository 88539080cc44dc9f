# What `cmake --install` copies, as two components: `program` and `library`. It needs only the target `oscillon`.
include(CMakePackageConfigHelpers)

# Runs a script of cmake/install/ at install time, when the prefix is known.
function(install_by_script script component)
  set(code "")
  foreach(name IN ITEMS PROJECT_SOURCE_DIR PROJECT_BINARY_DIR PROJECT_VERSION OSCILLON_PYTHON PYTHON_PROGRAMS
                        CMAKE_INSTALL_BINDIR CMAKE_INSTALL_DOCDIR CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_MANDIR
                        CMAKE_INSTALL_LIBDIR CMAKE_CXX_COMPILER RANDOM123_INCLUDE RULE_OPTIONS RULE_LIBRARIES
                        PLUGIN_EXPORTS)
    string(APPEND code "set(${name} [==[${${name}}]==])\n")
  endforeach()
  install(CODE "${code}" COMPONENT ${component})
  install(SCRIPT cmake/install/${script}.cmake COMPONENT ${component})
endfunction()

install(TARGETS oscillon COMPONENT program)
if(OSCILLON_WHEEL)
  # The prefix is the wheel's root, and setuptools brings the Python files.
  install(CODE "set(PYTHON_FOLDER .)" COMPONENT program)
else()
  install_by_script(python program)
  install_by_script(manual program)
  install(FILES README.md LICENSE TYPE DOC COMPONENT program)
  install(DIRECTORY docs examples TYPE DOC COMPONENT program)
  install(PROGRAMS scripts/job.slurm scripts/sweep.slurm DESTINATION ${CMAKE_INSTALL_DOCDIR}/scripts
          COMPONENT program)
endif()
if(OSCILLON_PYTHON_ENGINE)
  install(TARGETS oscillon_python DESTINATION "\${PYTHON_FOLDER}/_oscillon" COMPONENT program)
  install_by_script(engine program)
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/oscillon)
install(TARGETS oscillon_whole oscillon_plugin EXPORT oscillon COMPONENT library
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES api/plugin/exports.map DESTINATION ${package_folder} COMPONENT library)
install_by_script(headers library)
install(EXPORT oscillon NAMESPACE oscillon:: FILE oscillonTargets.cmake DESTINATION ${package_folder}
        COMPONENT library)
install(FILES ${PROJECT_BINARY_DIR}/oscillonConfig.cmake ${PROJECT_BINARY_DIR}/oscillonConfigVersion.cmake
        DESTINATION ${package_folder} COMPONENT library)

# These three make the build folder a package too.
configure_file(cmake/oscillonConfig.cmake.in oscillonConfig.cmake @ONLY)
write_basic_package_version_file(oscillonConfigVersion.cmake COMPATIBILITY SameMajorVersion)
export(EXPORT oscillon NAMESPACE oscillon:: FILE oscillonTargets.cmake)
