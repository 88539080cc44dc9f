#pragma once

#include "io/problems/codec.hpp"

namespace oscillon {

/// A graph poses the problem that --problem names. Without that it poses a colouring if it has no weights or
/// if --colors is given, and otherwise Max-Cut.
std::vector<TextFormat> graph_formats();

}  // namespace oscillon
