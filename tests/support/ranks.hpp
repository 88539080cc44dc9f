#pragma once

#include <functional>
#include <thread>

#include "actors/transport/local_transport.hpp"

namespace oscillon::testing {

/// Calls `work` on each of so many ranks in this process.
inline void on_ranks(Rank ranks, const std::function<void(Transport&)>& work) {
  const auto transports = make_local_transports(ranks);
  std::vector<std::jthread> threads;
  threads.reserve(ranks);
  for (const auto& transport : transports) threads.emplace_back(work, std::ref(*transport));
}

inline std::unique_ptr<Transport> one_rank() {
  return std::move(make_local_transports(1).front());
}

}  // namespace oscillon::testing
