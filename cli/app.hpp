#pragma once

#include <functional>

namespace oscillon {

/// The whole program, which returns its exit status. `prepare` runs first, and may fail as a command does.
int run_app(int argc, const char* const* argv, const std::function<void()>& prepare = {});

}  // namespace oscillon
