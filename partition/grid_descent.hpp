#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "partition/bisection.hpp"
#include "partition/piece.hpp"
#include "router/topology/floor.hpp"

// On a grid, a node should take the half of its block that is nearer to its neighbours in other blocks. This
// is terminal propagation (Dunlop and Kernighan, 1985).

namespace oscillon {

/// Whether it matters to one half of this block how the other is halved.
bool is_on_grid(TileRange block, const Floor& floor);

/// Halves a piece on so many threads. Several threads call it at once.
using PieceHalving = std::function<std::array<Piece, 2>(const Piece&, const Pulls&, std::uint32_t threads)>;

/// Halves a piece again and again, down to the grid's own cells: tiles, or the blocks of a lower tier.
/// The result is the same on any number of threads.
std::vector<Piece> descend_grid(Piece piece, const Floor& floor, std::uint32_t threads,
                                const PieceHalving& halve);

}  // namespace oscillon
