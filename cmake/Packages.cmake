# The Debian packages that scripts/package makes, one for each component of cmake/Install.cmake.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_CONTACT "The oscillon authors" CACHE STRING "The packages' maintainer, as NAME <ADDRESS>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "emulator of oscillator networks that solve constraint problems")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_SOURCE_DIR}/cmake/debian/documents.cmake)
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
                                                WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME oscillon)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
# The engine fits one version of Python.
math(EXPR next_python "0${Python_VERSION_MINOR} + 1")
# What dpkg-shlibdeps cannot see. mpirun refuses to start without an ssh client, even on one machine.
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS "openmpi-bin, openssh-client, \
python3 (>= 3.${Python_VERSION_MINOR}), python3 (<< 3.${next_python}), \
python3-h5py (>= 3.7), python3-matplotlib (>= 3.6), python3-numpy (>= 1:1.24), python3-plotly (>= 5.4)")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SUGGESTS "gtkwave, liboscillon-dev, python3-networkx, python3-pandas")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/debian/postinst
                                               ${PROJECT_SOURCE_DIR}/cmake/debian/prerm)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "\
oscillon emulates networks of oscillator nodes that exchange events, with the
fabric that routes those events, on threads and MPI ranks.

This package holds the program, the Python package that runs networks and reads
traces, with oscillon-report, oscillon-view and oscillon-export, the manual and
the examples.")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME liboscillon-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "oscillon (= ${PROJECT_VERSION}), libboost-iostreams-dev, \
libboost-serialization-dev, libcaf-dev, libdeflate-dev, libfmt-dev, libhdf5-dev, liblzma-dev, libmetis-dev, \
libopenmpi-dev, librandom123-dev, libtomlplusplus-dev")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_RECOMMENDS "cmake, g++, make")
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "\
This package holds the library, the headers and the CMake package with which
a program or a plug-in adds rules of its own to oscillon.")

include(CPack)
