// Preloaded into the program, this makes the machine behave as some clusters do. Settings choose how.

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace {

template <class Function>
Function* usual(const char* name) {
  return reinterpret_cast<Function*>(::dlsym(RTLD_NEXT, name));
}

}  // namespace

/// FAULTY_LOCKS is `none` for a file system without locks, or `nfs` for one on which the lock of anything but
/// a file open for writing is not seen by other machines.
extern "C" int faulty_flock(int descriptor, int operation) asm("flock");
extern "C" int faulty_flock(int descriptor, int operation) {
  const char* fault = std::getenv("FAULTY_LOCKS");
  if (fault != nullptr && std::strcmp(fault, "none") == 0) {
    errno = ENOLCK;
    return -1;
  }
  if (fault != nullptr && (::fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) return 0;
  return usual<int(int, int)>("flock")(descriptor, operation);
}

/// FAULTY_THREADS is how many threads may ever start.
extern "C" int faulty_start(pthread_t*, const pthread_attr_t*, void* (*)(void*), void*) asm("pthread_create");
extern "C" int faulty_start(pthread_t* thread, const pthread_attr_t* attributes, void* (*work)(void*),
                            void* argument) {
  static std::atomic<long> started = 0;
  const char* most = std::getenv("FAULTY_THREADS");
  if (most != nullptr && started++ >= std::atol(most)) return EAGAIN;
  return usual<decltype(faulty_start)>("pthread_create")(thread, attributes, work, argument);
}
