oscillon_library(
  router
  distances.cpp
  fabric_map.cpp
  figures.cpp
  grid.cpp
  parcel.cpp
  route_walker.cpp
  router.cpp
  switching.cpp
  switching_state.cpp
  tally.cpp)
target_link_libraries(oscillon_router PUBLIC oscillon_model)
