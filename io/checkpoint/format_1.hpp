#pragma once

#include <string_view>

#include "io/checkpoint/run_state.hpp"
#include "model/tile_state.hpp"

namespace oscillon {

/// Decodes the head of a checkpoint of format 1. Its tiles' records are those of today.
Checkpoint decode_format_1(std::string_view bytes);
TileState decode_tile_of_format_1(std::string_view bytes);

}  // namespace oscillon
