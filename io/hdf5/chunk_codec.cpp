#include "io/hdf5/chunk_codec.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>
#include <new>

namespace oscillon::hdf5 {
namespace {

static_assert(std::endian::native == std::endian::little, "chunks are copied as little-endian bytes");

using Byte = std::uint8_t;

template <class Element>
void shuffle(const Byte* __restrict elements, std::size_t count, Byte* __restrict planes) {
  for (std::size_t plane = 0; plane < sizeof(Element); ++plane, planes += count) {
    for (std::size_t i = 0; i < count; ++i) {
      Element element = 0;
      std::memcpy(&element, elements + i * sizeof element, sizeof element);
      planes[i] = static_cast<Byte>(element >> (8 * plane));
    }
  }
}

template <std::size_t Width>
void unshuffle(const Byte* __restrict planes, std::size_t count, Byte* __restrict elements) {
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t plane = 0; plane < Width; ++plane)
      elements[i * Width + plane] = planes[plane * count + i];
  }
}

/// HDF5's variant: big-endian words, and sums that are 0 only if every byte is.
std::uint32_t fletcher32(std::span<const Byte> bytes) {
  std::uint64_t low = 0;
  std::uint64_t high = 0;
  // A chunk of up to 32 MB cannot overflow these sums. Sums over short stretches make for vector code.
  constexpr std::size_t kStretch = 256;
  for (; bytes.size() >= 2 * kStretch; bytes = bytes.subspan(2 * kStretch)) {
    std::uint32_t sum = 0;
    std::uint32_t weighted = 0;
    for (std::size_t i = 0; i < kStretch; ++i) {
      const auto word = static_cast<std::uint16_t>(bytes[2 * i] << 8 | bytes[2 * i + 1]);
      sum += word;
      weighted += std::uint32_t{word} * static_cast<std::uint16_t>(kStretch - i);
    }
    high += kStretch * low + weighted;
    low += sum;
  }
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    low += std::uint64_t{bytes[i]} << 8 | (i + 1 < bytes.size() ? bytes[i + 1] : 0);
    high += low;
  }
  const auto fold = [](std::uint64_t sum) { return sum == 0 ? 0 : (sum - 1) % 65535 + 1; };
  return static_cast<std::uint32_t>(fold(high) << 16 | fold(low));
}

/// Bits in the order in which deflate writes them.
struct Code {
  std::uint32_t bits;
  std::uint32_t length;
};

/// The fixed Huffman code of RFC 1951, section 3.2.6.
constexpr Code fixed_code(std::uint32_t symbol) {
  Code code{0xc0 + symbol - 280, 8};
  if (symbol < 280) code = {symbol - 256, 7};
  if (symbol < 256) code = {0x190 + symbol - 144, 9};
  if (symbol < 144) code = {0x30 + symbol, 8};
  std::uint32_t reversed = 0;
  for (std::uint32_t bit = 0; bit < code.length; ++bit) reversed = reversed << 1 | (code.bits >> bit & 1);
  return {reversed, code.length};
}

constexpr std::size_t kMinRepeat = 3;
constexpr std::size_t kMaxRepeat = 258;

constexpr auto kLiteralCodes = [] {
  std::array<Code, 256> codes{};
  for (std::uint32_t byte = 0; byte < codes.size(); ++byte) codes[byte] = fixed_code(byte);
  return codes;
}();

/// "The previous byte n more times": a length, its extra bits, and five zero bits for distance 1.
constexpr auto kRepeatCodes = [] {
  std::array<Code, kMaxRepeat + 1> codes{};
  std::size_t repeat = kMinRepeat;
  for (std::uint32_t symbol = 257; symbol < 285; ++symbol) {
    const Code code = fixed_code(symbol);
    const std::uint32_t extra_bits = symbol < 265 ? 0 : (symbol - 261) / 4;
    for (std::uint32_t extra = 0; extra < 1U << extra_bits; ++extra) {
      codes[repeat++] = {code.bits | extra << code.length, code.length + extra_bits + 5};
    }
  }
  codes[kMaxRepeat] = {fixed_code(285).bits, fixed_code(285).length + 5};
  return codes;
}();

/// Writes deflate blocks of two kinds: stored bytes, and runs. Shuffled ids and times are either noise or
/// runs, so a compressor's search for matches would take most of the time of a trace and gain little.
class RunDeflater {
 public:
  /// Needs eight bytes of slack past the end of the output.
  explicit RunDeflater(Byte* out) : out_(out) {}

  void add_block(const Byte* bytes, std::size_t size) {
    std::uint32_t changes = 0;
    for (std::size_t i = 1; i < size; ++i) changes += bytes[i] != bytes[i - 1] ? 1 : 0;
    if (changes > size / 5) {
      add_stored(bytes, size, /*last=*/false);
    } else {
      add_runs(bytes, bytes + size);
    }
  }

  Byte* finish() {
    add_stored(out_, 0, /*last=*/true);
    return out_;
  }

 private:
  void put(Code code) {
    pending_ |= static_cast<std::uint64_t>(code.bits) << pending_bits_;
    pending_bits_ += code.length;
    std::memcpy(out_, &pending_, sizeof pending_);
    out_ += pending_bits_ / 8;
    pending_ >>= pending_bits_ & ~7U;
    pending_bits_ %= 8;
  }

  void add_stored(const Byte* bytes, std::size_t size, bool last) {
    put({last ? 1U : 0U, 3});
    put({0, (8 - pending_bits_) % 8});
    const auto length = static_cast<std::uint32_t>(size);
    put({length | ~length << 16, 32});
    out_ = std::copy_n(bytes, size, out_);
  }

  static const Byte* end_of_run(const Byte* next, const Byte* end) {
    const Byte byte = *next;
    const std::uint64_t pattern = byte * std::uint64_t{0x0101010101010101};
    for (std::uint64_t word = 0; end - next >= 8; next += 8) {
      std::memcpy(&word, next, sizeof word);
      if (word != pattern) return next + std::countr_zero(word ^ pattern) / 8;
    }
    while (next != end && *next == byte) ++next;
    return next;
  }

  void add_runs(const Byte* next, const Byte* end) {
    put({2, 3});
    while (next != end) {
      const Code literal = kLiteralCodes[*next];
      const Byte* run_end = end_of_run(next, end);
      std::size_t left = run_end - next - 1;
      put(literal);
      while (left >= kMinRepeat) {
        const std::size_t repeat = std::min(left, kMaxRepeat);
        put(kRepeatCodes[repeat]);
        left -= repeat;
      }
      for (; left > 0; --left) put(literal);
      next = run_end;
    }
    put(fixed_code(256));
  }

  Byte* out_;
  std::uint64_t pending_ = 0;
  std::uint32_t pending_bits_ = 0;
};

constexpr std::size_t kBlockBytes = 2048;

Byte* room(std::vector<Byte>& buffer, std::size_t size) {
  if (buffer.size() < size) buffer.resize(size);
  return buffer.data();
}

}  // namespace

EncodedChunk encode_chunk(std::span<const std::byte> elements, std::size_t width) {
  thread_local std::vector<Byte> shuffled;
  thread_local std::vector<Byte> encoded;
  const std::size_t size = elements.size();
  const auto* planes = reinterpret_cast<const Byte*>(elements.data());
  if (width > 1) {
    (width == 4 ? shuffle<std::uint32_t> : shuffle<std::uint64_t>)(planes, size / width,
                                                                   room(shuffled, size));
    planes = shuffled.data();
  }

  // A literal takes nine bits at most.
  Byte* const first = room(encoded, size + size / 4 + 64);
  constexpr std::array<Byte, 2> kZlibHeader{0x78, 0x01};
  RunDeflater deflater(std::copy(kZlibHeader.begin(), kZlibHeader.end(), first));
  for (std::size_t at = 0; at < size; at += kBlockBytes) {
    deflater.add_block(planes + at, std::min(kBlockBytes, size - at));
  }
  Byte* last = deflater.finish();
  const std::uint32_t adler = libdeflate_adler32(1, planes, size);
  for (int shift = 24; shift >= 0; shift -= 8) *last++ = static_cast<Byte>(adler >> shift);
  const std::uint32_t fletcher = fletcher32({first, last});
  std::memcpy(last, &fletcher, sizeof fletcher);
  return {{first, last + sizeof fletcher}, std::uint64_t{libdeflate_crc32(0, planes, size)} << 32 | adler};
}

bool decode_chunk(std::span<const std::uint8_t> chunk, std::size_t width, std::span<std::byte> elements) {
  // Not thread_local: a new thread that has no memory left for one ends the process.
  const auto shuffled = std::make_unique_for_overwrite<Byte[]>(width > 1 ? elements.size() : 0);
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!inflater) throw std::bad_alloc();

  std::uint32_t fletcher = 0;
  if (chunk.size() <= sizeof fletcher) return false;
  const auto stream = chunk.first(chunk.size() - sizeof fletcher);
  std::memcpy(&fletcher, chunk.data() + stream.size(), sizeof fletcher);
  if (fletcher != fletcher32(stream)) return false;

  auto* const out = reinterpret_cast<Byte*>(elements.data());
  Byte* const planes = width > 1 ? shuffled.get() : out;
  if (libdeflate_zlib_decompress(inflater.get(), stream.data(), stream.size(), planes, elements.size(),
                                 nullptr) != LIBDEFLATE_SUCCESS) {
    return false;
  }
  if (width > 1) (width == 4 ? unshuffle<4> : unshuffle<8>)(planes, elements.size() / width, out);
  return true;
}

}  // namespace oscillon::hdf5
