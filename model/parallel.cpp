#include "model/parallel.hpp"

#include <exception>
#include <system_error>
#include <thread>

namespace oscillon {

std::uint32_t threads_for(std::size_t nodes, std::uint32_t offered) {
  constexpr std::size_t kLeastNodesForThread = 8192;
  // More would only wait for METIS and for the serial passes, and each has tables as long as the network.
  constexpr std::size_t kMostThreads = 8;
  const std::size_t useful = std::min(nodes / kLeastNodesForThread, kMostThreads);
  return std::max(std::min(offered, static_cast<std::uint32_t>(useful)), 1U);
}

void in_parallel(std::uint32_t parts, const std::function<void(std::uint32_t part)>& work) {
  if (parts == 1) return work(0);
  std::vector<std::exception_ptr> failures(parts);
  const auto attempt = [&](std::uint32_t part) {
    try {
      work(part);
    } catch (...) {
      failures[part] = std::current_exception();
    }
  };
  {
    std::vector<std::jthread> threads;
    std::uint32_t next = 1;
    try {
      for (; next < parts; ++next) threads.emplace_back(attempt, next);
    } catch (const std::system_error&) {
      // A limit on threads or on address space. The rest is done here.
    }
    attempt(0);
    for (; next < parts; ++next) attempt(next);
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace oscillon
