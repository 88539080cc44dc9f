#pragma once

#include "io/problems/codec.hpp"

namespace oscillon {

const ProblemCodec& sat_codec();

}  // namespace oscillon
