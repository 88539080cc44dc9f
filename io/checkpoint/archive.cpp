#include "io/checkpoint/archive.hpp"

#include <boost/archive/binary_oarchive.hpp>
#include <boost/iostreams/device/back_inserter.hpp>

#include "io/checkpoint/members.hpp"

namespace oscillon {

template <class T>
std::string encode(const T& value) {
  std::string bytes;
  {
    boost::iostreams::stream_buffer<boost::iostreams::back_insert_device<std::string>> buffer(bytes);
    boost::archive::binary_oarchive archive(buffer, kArchiveFlags);
    // One list of members serves both directions, and saving changes none of them.
    Members<boost::archive::binary_oarchive>{archive}(const_cast<T&>(value));
  }
  return bytes;
}

template <class T>
T decode(std::string_view bytes) {
  T value;
  decode_members(bytes, value);
  return value;
}

template std::string encode(const Tile&);
template std::string encode(const NetworkShape&);
template std::string encode(const TileState&);
template std::string encode(const Checkpoint&);
template std::string encode(const Holding&);
template std::string encode(const Standing&);
template Holding decode(std::string_view);
template Standing decode(std::string_view);
template Tile decode(std::string_view);
template NetworkShape decode(std::string_view);
template TileState decode(std::string_view);
template Checkpoint decode(std::string_view);

}  // namespace oscillon
