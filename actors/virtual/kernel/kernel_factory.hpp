#pragma once

#include <functional>
#include <memory>

namespace oscillon {

class Kernel;
struct ShardState;

/// The state outlives the kernel.
using KernelFactory = std::function<std::unique_ptr<Kernel>(ShardState&)>;

}  // namespace oscillon
