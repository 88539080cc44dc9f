#pragma once

#include "experiment/systems/catalogue.hpp"

// The rows of all_systems(). They are spread over files, since each kernel takes a while to compile.

namespace oscillon {

System sat_system();
System quiet_sat_system();
System complete_sat_system();
System chip_sat_system();
System spiking_sat_system();
System relaxation_sat_system();
System probsat_system();
System walksat_system();
System gsat_system();
System coloring_system();
System tsp_system();
System chip_coloring_system();
System network_system();

}  // namespace oscillon
