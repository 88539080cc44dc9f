#pragma once

#include "io/problems/codec.hpp"

namespace oscillon {

const ProblemCodec& table_codec();

}  // namespace oscillon
