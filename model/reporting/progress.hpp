#pragma once

#include <functional>
#include <string_view>

namespace oscillon {

/// Told now and then how far a long stage has come: a fraction in [0, 1], or a negative one if unknown.
/// It may throw to abandon the stage, and it may be empty.
using StageProgress = std::function<void(std::string_view stage, double fraction)>;

/// Tells of a stage whose length is unknown.
inline void announce(const StageProgress& progress, std::string_view stage) {
  if (progress) progress(stage, -1);
}

}  // namespace oscillon
