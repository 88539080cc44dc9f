#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "router/topology/fabric_spec.hpp"

namespace oscillon {

/// Reads any graph file. Its first vertex is router 0.
std::vector<RouterPair> read_router_graph(const std::filesystem::path& path);

/// Brings edges into the form of FabricSpec::edges. Returns why they do not join at least so many routers
/// into one fabric, if so.
std::string tidy_router_graph(std::vector<RouterPair>& edges, std::uint32_t routers = 0);

}  // namespace oscillon
