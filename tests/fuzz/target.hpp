#pragma once

#include <string>

namespace oscillon::fuzz {

/// Each target defines this. It fails by throwing, or by a crash.
void check(const std::string& input);

}  // namespace oscillon::fuzz
