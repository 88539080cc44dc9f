#pragma once

#include <cstdint>
#include <string>

#include "experiment/systems/task.hpp"
#include "model/network.hpp"

namespace oscillon {

/// The variables that are in very many clauses with either sign, as far as they slow the system.
struct Hubs {
  /// Roughly how many more events they cause in a cycle. It grows with the square of their constraints.
  double events = 0;
  bool are_counters = false;
  /// Names the largest, for a message.
  std::string largest;
};

/// It reads all the constraints, unless the system takes hubs in its stride.
Hubs find_hubs(const Task& task);

/// What to tell the user of a network of this size before it runs, if anything.
std::string caution_about(const Hubs& hubs, const Task& task, const NetworkSize& size);

}  // namespace oscillon
