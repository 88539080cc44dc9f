#pragma once

#include <cstdint>
#include <string>

#include "model/network.hpp"
#include "model/reporting/progress.hpp"
#include "partition/tiling.hpp"

namespace oscillon {

/// Puts the nodes on the tiles that `tiling` says. The placement has all the fabric's, or none for no nodes.
/// The result depends on the first four arguments alone. It uses up to `threads`, and calls `progress` on the
/// calling one. No other thread may use rand() or take SIGTERM meanwhile, since METIS does both.
Placement place(const Network& network, const FabricSpec& fabric, const Tiling& tiling,
                PlacementMethod method, const StageProgress& progress = {}, std::uint32_t threads = 1);

/// That of the METIS built in, as in 5.1.0. Another gives other placements.
std::string metis_version();

}  // namespace oscillon
