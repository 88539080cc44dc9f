#pragma once

#include <vector>

#include "model/network.hpp"
#include "problems/answer.hpp"

namespace oscillon {

/// What a system makes of a problem. With it, a run needs the constraints only for judging, so no rank has to
/// hold them all.
struct Outline {
  NetworkSize size{};
  std::vector<Word> rule_data = {};
  std::vector<Finding> findings = {};
};

}  // namespace oscillon
