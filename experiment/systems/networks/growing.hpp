#pragma once

#include "experiment/systems/system.hpp"

// The rules of `sat` and `coloring` under --add. They have kernels of their own, so other runs pay nothing.

namespace oscillon {

Program growing_sat_program(std::uint32_t skip);
Program growing_coloring_program(std::uint32_t colors);

}  // namespace oscillon
