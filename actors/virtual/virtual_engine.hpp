#pragma once

#include <memory>
#include <vector>

#include "actors/crew.hpp"
#include "actors/engine.hpp"
#include "actors/transport/transport.hpp"
#include "actors/virtual/kernel/kernel_factory.hpp"

namespace oscillon {

/// How many of a rank's workers have tiles, which come first; but at least one.
unsigned working_threads(const std::vector<TileId>& bounds, const Transport& transport);

/// The engine of exact model time. Worker w runs tiles [bounds[w], bounds[w + 1]), and every rank has the
/// same number of workers. All ranks call this together; each reads only its own tiles. The crew has a member
/// for each working thread, and must outlive it.
std::unique_ptr<Engine> make_virtual_engine(const Model& model, const KernelFactory& make_kernel,
                                            const TileSource& tiles, const std::vector<TileId>& bounds,
                                            Transport& transport, Crew& crew);

}  // namespace oscillon
