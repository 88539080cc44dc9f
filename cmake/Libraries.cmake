# The archives that other projects link: oscillon::oscillon for a program, and oscillon::plugin for a plug-in.

# The kernel is compiled in the user's project, where it must round as ours does. It copies nodes' memories as
# words, whatever types a rule keeps there.
set(OPTIONS_FOR_RULES -ffp-contract=off -fno-strict-aliasing)

function(library_for_users target name file)
  add_library(${target} STATIC)
  add_library(oscillon::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file} EXPORT_NAME ${name})
  foreach(part IN LISTS ARGN)
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:oscillon_${part}>)
  endforeach()
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/api/include>
                                              $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${RANDOM123_INCLUDE}>)
  target_compile_features(${target} INTERFACE cxx_std_20)
  target_compile_options(${target} INTERFACE ${OPTIONS_FOR_RULES})
  if(OSCILLON_SANITIZE)
    target_link_options(${target} INTERFACE -fsanitize=${OSCILLON_SANITIZE})
  endif()
  # So that whatever builds the program leaves all that there is to install.
  add_dependencies(oscillon ${target})
endfunction()

library_for_users(oscillon_whole oscillon oscillon model problems router partition actors io api experiment cli)
# MPI and HDF5 go by their files: a machine may have several, and the archive fits only the ones it was built with.
target_link_libraries(
  oscillon_whole
  PRIVATE ${CAF_LIBRARY} ${METIS_LIBRARY} ${DEFLATE_LIBRARY} ${LZMA_LIBRARY} ${MPI_CXX_LIBRARIES} ${HDF5_C_LIBRARIES}
          ${CMAKE_DL_LIBS} Boost::iostreams Boost::serialization fmt::fmt Iconv::Iconv tomlplusplus::tomlplusplus
          Threads::Threads)
target_link_options(oscillon_whole INTERFACE "SHELL:${MPI_CXX_LINK_FLAGS}")

set(PLUGIN_LIBRARIES ${CAF_LIBRARY} ${MPI_CXX_LIBRARIES})
set(PLUGIN_EXPORTS ${CMAKE_INSTALL_LIBDIR}/cmake/oscillon/exports.map)
library_for_users(oscillon_plugin plugin oscillon-plugin model router actors api)
target_sources(oscillon_plugin PRIVATE api/plugin/entry.cpp)
target_link_libraries(oscillon_plugin PRIVATE ${PLUGIN_LIBRARIES})
target_compile_options(oscillon_plugin INTERFACE -fno-semantic-interposition)
target_link_options(
  oscillon_plugin INTERFACE
  $<BUILD_INTERFACE:-Wl$<COMMA>--version-script=${PROJECT_SOURCE_DIR}/api/plugin/exports.map>
  $<INSTALL_INTERFACE:-Wl$<COMMA>--version-script=$<INSTALL_PREFIX>/${PLUGIN_EXPORTS}>)
