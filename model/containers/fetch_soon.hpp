#pragma once

namespace oscillon {

/// GCC takes a function that only prefetches for one that does nothing, and drops its calls. This one stays.
[[gnu::always_inline]] inline void fetch_soon(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");
}

}  // namespace oscillon
