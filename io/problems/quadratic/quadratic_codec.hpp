#pragma once

#include "io/problems/codec.hpp"

namespace oscillon {

const ProblemCodec& maxcut_codec();
const ProblemCodec& independent_set_codec();
const ProblemCodec& qubo_codec();

}  // namespace oscillon
