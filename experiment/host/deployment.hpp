#pragma once

#include <memory>
#include <vector>

#include "experiment/host/blueprint.hpp"
#include "experiment/host/resources.hpp"
#include "model/reporting/progress.hpp"

namespace oscillon {

/// One rank's part of a placed network: all that an engine is built from.
struct Deployment {
  std::unique_ptr<const Blueprint> blueprint;
  /// On each rank.
  std::uint32_t threads;
  /// Worker w runs tiles [bounds[w], bounds[w + 1]).
  std::vector<TileId> bounds;
  /// It has this rank's tiles at least.
  std::unique_ptr<TileSource> tiles;
  /// Empty unless every rank can read the constraints itself.
  PieceSource pieces = {};
};

/// The threads on which rank 0 places while the others wait: those asked for, or for 0 its cores.
std::uint32_t placing_threads(std::uint32_t asked_for, const RankResources& root);

/// Refuses links that the fabric lacks or cannot spare, while it still knows the lines that named them.
void require_sound_links(const FabricSpec& fabric, TileId tiles);

/// Wires a task's network and cuts it into tiles.
std::unique_ptr<TileSource> place_task(const Task& task, const StageProgress& progress = {},
                                       std::uint32_t threads = 1);

/// Every rank calls it together. Those but rank 0 are sent their tiles, unless all of them have `tiles`.
Deployment deploy(Transport& transport, std::unique_ptr<const Blueprint> blueprint, std::uint32_t threads,
                  std::unique_ptr<TileSource> tiles, bool all_have_tiles);

/// All of that at once, for a task that rank 0 has.
Deployment deploy(Transport& transport, const Task& task, EngineKind engine = EngineKind::kVirtual,
                  std::uint32_t threads = 1);

}  // namespace oscillon
