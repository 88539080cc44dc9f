oscillon_library(
  router
  distances.cpp
  fabric_map.cpp
  figures.cpp
  grid.cpp
  open_loop.cpp
  parcel.cpp
  route_walker.cpp
  router.cpp
  survey.cpp
  switching.cpp
  switching_state.cpp
  tally.cpp
  uniform_load.cpp)
target_link_libraries(oscillon_router PUBLIC oscillon_model)
