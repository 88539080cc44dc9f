#pragma once

#include <array>
#include <bit>
#include <functional>
#include <vector>

#include "actors/transport/transport.hpp"

// Every rank must call these, in the same order.

namespace oscillon {

inline std::int64_t reduced(Transport& transport, std::int64_t own, Reduction how) {
  transport.reduce({&own, 1}, how);
  return own;
}

inline bool on_any_rank(Transport& transport, bool own) {
  return reduced(transport, own ? 1 : 0, Reduction::kMost) != 0;
}

/// Runs `work`. If it throws a UserError on any rank, or runs out of memory, every rank throws the first such
/// error, so that none is left waiting. It may fail on some ranks alone only once it is done communicating.
void all_or_none(Transport& transport, const std::function<void()>& work);

/// The same, but only rank 0 does the work.
void on_root(Transport& transport, const std::function<void()>& work);

/// The message of the UserError that `work` throws, or an empty one.
std::string error_of(const std::function<void()>& work);

template <class T>
T broadcast_flat(Transport& transport, const T& value) {
  if (transport.size() == 1) return value;
  Bytes message;
  append_flat<T>(message, {&value, 1});
  return read_flat<T>(transport.broadcast(std::move(message)));
}

/// Returns all ranks' items on rank 0, in order of rank.
template <class T>
std::vector<T> gather_flat(Transport& transport, const std::vector<T>& items) {
  if (transport.size() == 1) return items;
  std::vector<T> all;
  for (const Bytes& message : transport.gather(to_bytes(items))) append_from_bytes(all, message);
  return all;
}

/// Adds up, member by member, a structure of 64-bit integers, and returns that on every rank.
template <class T>
requires std::has_unique_object_representations_v<T> T sum_flat(Transport& transport, const T& own) {
  constexpr std::size_t kBytesInANumber = 8;
  auto numbers = std::bit_cast<std::array<std::int64_t, sizeof(T) / kBytesInANumber>>(own);
  transport.reduce(numbers, Reduction::kSum);
  return std::bit_cast<T>(numbers);
}

}  // namespace oscillon
