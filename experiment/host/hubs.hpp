#pragma once

#include <cstdint>
#include <string>

#include "experiment/systems/task.hpp"
#include "model/network.hpp"

namespace oscillon {

/// The variables that are in very many constraints, under a system in which each of those tells all the
/// others.
struct Hubs {
  /// Roughly how many more events they cause in a cycle. It grows with the square of their constraints.
  double events = 0;
  /// Names the largest, for a message.
  std::string largest;
};

/// It reads all the constraints, unless the system takes hubs in its stride.
Hubs find_hubs(const Task& task);

/// What to tell the user of a network of this size before it runs, if anything.
std::string caution_about(const Hubs& hubs, const Task& task, const NetworkSize& size);

}  // namespace oscillon
