#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

// What all of our HDF5 files share. docs/formats.md is the specification.

namespace oscillon::hdf5 {

inline constexpr std::int64_t kFormatVersion = 2;
inline constexpr std::size_t kChunkRows = 16384;

enum class Element { kUint8, kUint32, kUint64, kInt32, kInt64, kDouble };

template <class T>
constexpr Element element_of() {
  if constexpr (std::is_same_v<T, std::uint8_t> || std::is_same_v<T, char>) return Element::kUint8;
  if constexpr (std::is_same_v<T, std::uint32_t>) return Element::kUint32;
  if constexpr (std::is_same_v<T, std::uint64_t>) return Element::kUint64;
  if constexpr (std::is_same_v<T, std::int32_t>) return Element::kInt32;
  if constexpr (std::is_same_v<T, std::int64_t>) return Element::kInt64;
  if constexpr (std::is_same_v<T, double>) return Element::kDouble;
}

template <class T>
inline constexpr Element kElementOf = element_of<T>();

}  // namespace oscillon::hdf5
