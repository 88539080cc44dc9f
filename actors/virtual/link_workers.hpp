#pragma once

#include <span>

#include "actors/transport/transport.hpp"
#include "actors/virtual/kernel/list_census.hpp"

namespace oscillon {

/// Tells each worker which others have targets on the lists that it feeds, and where. Every rank calls it
/// with its workers' censuses. Each rank keeps the directory for an equal share of the lists, so none holds
/// them all.
void link_workers(Transport& transport, std::span<ListCensus> censuses, ListId list_count);

/// The first step of that alone: `elsewhere` names the other workers' lists by their ordinals.
void find_other_holders(Transport& transport, std::span<ListCensus> censuses, ListId list_count);

}  // namespace oscillon
