#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace oscillon {

void* allocate_pages(std::size_t bytes);
void free_pages(void* memory, std::size_t bytes) noexcept;

/// Gives freed heap back to the system, so that one stage's leftovers do not add to the next one's peak.
void release_freed_memory();

/// Puts large arrays on huge pages, since the kernel reads them at random and would otherwise miss the TLB
/// on nearly every access. New elements are left uninitialised, so that spare room costs no memory.
template <class T>
struct PageAllocator {
  using value_type = T;

  PageAllocator() = default;
  template <class U>
  explicit PageAllocator(const PageAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_pages(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { free_pages(memory, count * sizeof(T)); }

  void construct(T* place) { ::new (static_cast<void*>(place)) T; }

  bool operator==(const PageAllocator&) const = default;
};

template <class T>
using BigVector = std::vector<T, PageAllocator<T>>;

}  // namespace oscillon
