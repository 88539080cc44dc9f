#pragma once

#include <functional>
#include <memory>

#include "actors/transport/transport.hpp"

// The ranks that run one script. They join at their first call, and part when the interpreter ends.

namespace oscillon::python {

/// Those of the launcher, or this process alone. `while_waiting` may throw to give up.
std::shared_ptr<Transport> ranks_of_script(bool alone, const std::function<void()>& while_waiting);

/// The first step of every call. Refuses on all ranks unless they have the same words for it, so that none is
/// left waiting for one that does something else, or has ended.
void require_same_call(Transport& transport, const std::string& words);

/// Waits until all ranks have ended, and lets MPI go.
void leave_ranks();

}  // namespace oscillon::python
