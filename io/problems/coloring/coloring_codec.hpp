#pragma once

#include "io/problems/codec.hpp"

namespace oscillon {

const ProblemCodec& coloring_codec();

}  // namespace oscillon
