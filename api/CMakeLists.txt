# The library that other projects link: this folder and all the others, in one archive.
add_library(oscillon_api STATIC adapted_rule.cpp system.cpp wiring.cpp)
set_target_properties(oscillon_api PROPERTIES UNITY_BUILD ${OSCILLON_UNITY})
add_library(oscillon::oscillon ALIAS oscillon_api)
set_target_properties(oscillon_api PROPERTIES OUTPUT_NAME oscillon EXPORT_NAME oscillon)
foreach(part IN ITEMS model problems router partition actors io experiment cli)
  target_sources(oscillon_api PRIVATE $<TARGET_OBJECTS:oscillon_${part}>)
endforeach()
# So that whatever builds the program leaves all that there is to install.
add_dependencies(oscillon oscillon_api)

target_include_directories(oscillon_api PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                               $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_include_directories(oscillon_api SYSTEM PUBLIC ${RANDOM123_INCLUDE})

# MPI and HDF5 go by their files: a machine may have several, and the archive fits only the ones it was built with.
target_link_libraries(
  oscillon_api
  PRIVATE ${CAF_LIBRARY} ${METIS_LIBRARY} ${DEFLATE_LIBRARY} ${MPI_CXX_LIBRARIES} ${HDF5_C_LIBRARIES}
          Boost::iostreams Boost::serialization fmt::fmt Iconv::Iconv tomlplusplus::tomlplusplus Threads::Threads)
target_link_options(oscillon_api INTERFACE "SHELL:${MPI_CXX_LINK_FLAGS}")

# The kernel is compiled in the user's project, where it must round as ours does. It copies nodes' memories as
# words, whatever types a rule keeps there.
target_compile_features(oscillon_api INTERFACE cxx_std_20)
target_compile_options(oscillon_api INTERFACE -ffp-contract=off -fno-strict-aliasing)
if(OSCILLON_SANITIZE)
  target_link_options(oscillon_api INTERFACE -fsanitize=${OSCILLON_SANITIZE})
endif()
