#pragma once

#include <memory>

#include "actors/engine.hpp"

namespace oscillon {

/// The model as one plain priority queue, with no shortcuts: the oracle for the other engines.
/// It runs all the tiles, on one thread of one rank.
std::unique_ptr<Engine> make_reference_engine(const Model& model, const TileSource& tiles);

}  // namespace oscillon
