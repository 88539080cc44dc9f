#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "model/reporting/stopwatch.hpp"

namespace oscillon {

using Bytes = std::string;
using Rank = std::uint32_t;

enum class Reduction { kSum, kLeast, kMost };

/// Messages between ranks. Those from one rank to another arrive in the order in which they were sent.
/// Only the thread that made a transport may use it.
class Transport {
 public:
  virtual ~Transport() = default;

  [[nodiscard]] virtual Rank rank() const = 0;
  [[nodiscard]] virtual Rank size() const = 0;
  [[nodiscard]] bool is_root() const { return rank() == 0; }

  /// Returns at once.
  virtual void send(Rank to, Bytes message) = 0;
  /// Says that receive() will be called for that rank, so that its next message can travel meanwhile.
  virtual void expect(Rank /*from*/) {}
  /// Waits for the next message from that rank, and lends it until the transport is next used.
  virtual std::string_view borrow(Rank from) = 0;
  Bytes receive(Rank from) { return Bytes(borrow(from)); }
  /// The same, but returns nothing if it is not yet here. What it has begun, only it can finish.
  virtual std::optional<Bytes> try_receive(Rank from) = 0;
  /// Moves messages along while the caller computes.
  virtual void progress() {}

  // Every rank must call these, in the same order. They leave the messages above alone.
  /// Returns rank 0's message on every rank.
  virtual Bytes broadcast(Bytes message) = 0;
  /// Returns every rank's message on rank 0, and nothing elsewhere.
  virtual std::vector<Bytes> gather(Bytes message) = 0;
  /// Sends messages[r] to rank r, and returns what each rank sent to this one.
  virtual std::vector<Bytes> all_to_all(std::vector<Bytes> messages) = 0;
  /// Replaces each number with what all ranks' come to. Sums wrap.
  virtual void reduce(std::span<std::int64_t> numbers, Reduction how) = 0;

  /// That of its thread. It notes its own waits there.
  Stopwatch& stopwatch() { return stopwatch_; }

 private:
  Stopwatch stopwatch_;
};

template <class T>
requires std::is_trivially_copyable_v<T>
void append_flat(Bytes& bytes, std::span<const T> items) {
  bytes.append(reinterpret_cast<const char*>(items.data()), items.size_bytes());
}

/// Reads one value from the start of the bytes.
template <class T>
requires std::is_trivially_copyable_v<T> T read_flat(std::string_view bytes) {
  T value;
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

template <class T>
Bytes to_bytes(const std::vector<T>& items) {
  Bytes bytes;
  append_flat<T>(bytes, items);
  return bytes;
}

template <class T>
requires std::is_trivially_copyable_v<T>
void append_from_bytes(std::vector<T>& items, std::string_view bytes) {
  const std::size_t count = bytes.size() / sizeof(T);
  items.resize(items.size() + count);
  if (count > 0) std::memcpy(&items[items.size() - count], bytes.data(), count * sizeof(T));
}

template <class T>
std::vector<T> from_bytes(std::string_view bytes) {
  std::vector<T> items;
  append_from_bytes(items, bytes);
  return items;
}

}  // namespace oscillon
