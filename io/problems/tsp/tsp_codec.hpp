#pragma once

#include "io/problems/codec.hpp"

namespace oscillon {

const ProblemCodec& tsp_codec();

}  // namespace oscillon
