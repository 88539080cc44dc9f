#pragma once

#include <functional>

// CAF cannot recover from a thread that fails to start: it crashes or hangs as the stack unwinds.

namespace oscillon {

/// Throws a UserError unless the system will give an actor system with so many workers its threads.
void require_room_for_threads(unsigned workers);

/// If `start` throws all the same, as when another process took the room, std::terminate is called at once.
void start_without_unwinding(const std::function<void()>& start);

}  // namespace oscillon
