#include "experiment/systems/system.hpp"

#include <fmt/format.h>

#include "problems/assignment_kind.hpp"

namespace oscillon {

void require_input(NodeId node, Port asked, Port count) {
  if (asked >= 1 && asked <= count) return;
  throw UserError(fmt::format("node {} has no input {} for events from outside; it has {}, counted from 1",
                              node, asked, count));
}

Doorway doorway_of_variables(const Task& task, Port count, Port first) {
  const NodeId variables = AssignmentKind::of(task.encoded).variables(task.encoded);
  return [=, fixed = task.encoded_fixed](NodeId node, Port asked) {
    if (node >= variables) {
      throw UserError(
          fmt::format("node {} takes no events from outside; only the {} variables do, which come first",
                      node, variables));
    }
    if (fixed.value_of(node))
      throw UserError(fmt::format("node {} is fixed, so it takes no events from outside", node));
    require_input(node, asked, count);
    return first + asked - 1;
  };
}

Doorway System::doorway(const Task& /*task*/) const {
  throw UserError("the nodes of the system " + name() + " take no events from outside");
}

}  // namespace oscillon
