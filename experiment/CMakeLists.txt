oscillon_library(experiment)
target_link_libraries(oscillon_experiment PUBLIC oscillon_api oscillon_io oscillon_partition
                                          PRIVATE fmt::fmt nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})

# The kernels are compiled here, each by itself. Each must take its rules into its loop whatever their size, and
# vector reads of what was just stored by member would stall it.
file(GLOB kernels CONFIGURE_DEPENDS systems/networks/*.cpp)
set_source_files_properties(${kernels} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT OSCILLON_SANITIZE)
  set(KERNEL_TUNING -finline-limit=3000 -fno-tree-slp-vectorize)
  set(KERNEL_TUNING ${KERNEL_TUNING} PARENT_SCOPE)
  # For clang-tidy, which reads these options too.
  set(tuning ${KERNEL_TUNING} -Wno-ignored-optimization-argument)
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS "${tuning}")
endif()
