#pragma once

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

// CAF's mailboxes order threads by atomics in its library, which the thread sanitizer cannot see. These tell
// it that what comes before a release happens before what follows a later acquire of the same address. In any
// other build they are empty.

namespace oscillon {

inline void note_release([[maybe_unused]] void* address) {
#ifdef __SANITIZE_THREAD__
  __tsan_release(address);
#endif
}

inline void note_acquire([[maybe_unused]] void* address) {
#ifdef __SANITIZE_THREAD__
  __tsan_acquire(address);
#endif
}

}  // namespace oscillon
