#pragma once

#include "experiment/host/blueprint.hpp"
#include "experiment/host/resources.hpp"
#include "experiment/supervisor.hpp"

namespace oscillon {

/// For each rank: those asked for, with a warning if they crowd the cores, or if that is 0 as many as pay
/// off.
std::uint32_t choose_threads(const Blueprint& blueprint, std::uint32_t asked_for,
                             const std::vector<RankResources>& ranks, const Supervisor& supervisor);

}  // namespace oscillon
