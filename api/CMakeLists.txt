# A plug-in has its own copy of these folders' code, so it fits only a host that was built from the same.
file(GLOB_RECURSE shared_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/model/*.?pp ${PROJECT_SOURCE_DIR}/router/*.?pp
     ${PROJECT_SOURCE_DIR}/actors/*.?pp ${CMAKE_CURRENT_SOURCE_DIR}/*.?pp)
add_custom_command(OUTPUT kernel_stamp.cpp DEPENDS ${shared_sources} stamp.cmake VERBATIM
                   COMMAND ${CMAKE_COMMAND} "-DSOURCES=${shared_sources}" -P ${CMAKE_CURRENT_SOURCE_DIR}/stamp.cmake)

add_library(oscillon_api STATIC parameters.cpp rule_watch.cpp ${CMAKE_CURRENT_BINARY_DIR}/kernel_stamp.cpp)
target_include_directories(oscillon_api PUBLIC include)
target_link_libraries(oscillon_api PUBLIC oscillon_actors PRIVATE Boost::headers)
