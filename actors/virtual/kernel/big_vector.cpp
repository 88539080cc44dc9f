#include "actors/virtual/kernel/big_vector.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>

namespace oscillon {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::align_val_t kLineAlignment{64};
constexpr std::size_t kLeastOnHugePages = kHugePage / 2;

std::size_t whole_pages(std::size_t bytes) {
  return (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

}  // namespace

void* allocate_pages(std::size_t bytes) {
  if (bytes < kLeastOnHugePages) return ::operator new(bytes, kLineAlignment);
  const std::size_t size = whole_pages(bytes);
  // One page too many leaves room to start on a boundary; the ends are given back.
  void* mapped =
      ::mmap(nullptr, size + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t lead = whole_pages(address) - address;
  char* start = static_cast<char*>(mapped) + lead;
  if (lead > 0) ::munmap(mapped, lead);
  ::munmap(start + size, kHugePage - lead);
  // The last page is huge only if it will be mostly used.
  ::madvise(start, whole_pages(bytes - kHugePage / 2), MADV_HUGEPAGE);
  return start;
}

void free_pages(void* memory, std::size_t bytes) noexcept {
  if (bytes < kLeastOnHugePages) {
    ::operator delete(memory, kLineAlignment);
  } else {
    ::munmap(memory, whole_pages(bytes));
  }
}

void release_freed_memory() {
  // A sanitizer replaces malloc, so this would be the first use of glibc's, which two threads must not share.
#if !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__)
  ::malloc_trim(0);
#endif
}

}  // namespace oscillon
