#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace oscillon {

using Bytes = std::string;
using Rank = std::uint32_t;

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
  /// Waits for the next message from that rank.
  virtual Bytes receive(Rank from) = 0;
  /// The same, but returns nothing if it is not yet here.
  virtual std::optional<Bytes> try_receive(Rank from) = 0;
  /// Moves messages along while the caller computes.
  virtual void progress() {}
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
