#pragma once

#include <nlohmann/json_fwd.hpp>

#include <optional>
#include <string>

#include "router/figures/figures.hpp"

namespace oscillon {

/// The keys `most_drops` and `bottleneck`.
nlohmann::ordered_json json_of(const Diagnosis& diagnosis);

/// Names the link, and how it spent its time.
std::string text_of(const Bottleneck& link);

/// If full queues lost more than 1% of the events: where, why, and the likely cure.
std::optional<std::string> warning_of_drops(double share_lost, const Diagnosis& diagnosis);
/// The same if a link at its limit keeps over 10% of them waiting, as in a source queue that never fills.
std::optional<std::string> warning_of_backlog(double share_kept_back, const Diagnosis& diagnosis);
/// warning_of_drops() of so many events, counted at targets.
std::optional<std::string> warning_of_drops(const FabricFigures& figures, std::uint64_t sent);

}  // namespace oscillon
