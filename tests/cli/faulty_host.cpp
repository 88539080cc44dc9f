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

/// FAULTY_LOCKS is `shared` for a file system on which other machines see no flock(), or `none` for one with
/// no locks at all.
extern "C" int faulty_flock(int descriptor, int operation) asm("flock");
extern "C" int faulty_flock(int descriptor, int operation) {
  return std::getenv("FAULTY_LOCKS") != nullptr ? 0 : usual<int(int, int)>("flock")(descriptor, operation);
}

extern "C" int faulty_control(int descriptor, int command, void* argument) asm("fcntl");
extern "C" int faulty_control(int descriptor, int command, void* argument) {
  const char* fault = std::getenv("FAULTY_LOCKS");
  if (command == F_OFD_SETLK && fault != nullptr && std::strcmp(fault, "none") == 0) {
    errno = ENOLCK;
    return -1;
  }
  return usual<int(int, int, ...)>("fcntl")(descriptor, command, argument);
}

extern "C" int faulty_wide_control(int descriptor, int command, void* argument) asm("fcntl64");
extern "C" int faulty_wide_control(int descriptor, int command, void* argument) {
  return faulty_control(descriptor, command, argument);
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
