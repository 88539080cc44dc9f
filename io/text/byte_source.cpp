#include "io/text/byte_source.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <lzma.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/iostreams/concepts.hpp>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <cerrno>
#include <memory>
#include <utility>

#include "io/files.hpp"
#include "io/text/held_texts.hpp"
#include "io/text/limits.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

namespace streams = boost::iostreams;

constexpr std::streamsize kArchiveBuffer = 1 << 14;

class InputFile {
 public:
  InputFile(const std::string& path, StageProgress progress)
      : name_(input_name(path)),
        progress_(std::move(progress)),
        descriptor_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) throw_file_error(name_, "open");
    struct stat status {};
    if (::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
  }
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile() { ::close(descriptor_); }

  std::size_t read(char* buffer, std::size_t size) {
    std::size_t filled = 0;
    while (filled < size && !ended_) {
      const ssize_t count = ::read(descriptor_, buffer + filled, size - filled);
      if (count < 0 && errno != EINTR) throw_file_error(name_, "read");
      ended_ = count == 0;
      filled += std::max<ssize_t>(count, 0);
      consumed_ += std::max<ssize_t>(count, 0);
      // Also after a signal, so that the caller can abandon a pipe that has stalled.
      report();
    }
    return filled;
  }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t consumed() const { return consumed_; }

 private:
  void report() const {
    if (!progress_) return;
    progress_("reading",
              size_ == 0 ? -1 : std::min(1.0, static_cast<double>(consumed_) / static_cast<double>(size_)));
  }

  std::string name_;
  StageProgress progress_;
  int descriptor_;
  std::uint64_t size_ = 0;
  std::uint64_t consumed_ = 0;
  bool ended_ = false;
};

/// A ByteSource as a device of Boost.Iostreams.
struct PackedDevice : streams::source {
  explicit PackedDevice(ByteSource source) : bytes(std::move(source)) {}

  std::streamsize read(char* buffer, std::streamsize size) const {
    const auto count = static_cast<std::streamsize>(bytes(buffer, size));
    return count == 0 && size != 0 ? -1 : count;
  }

  ByteSource bytes;
};

/// The format that came before xz, for which Boost has no filter.
class LzmaAloneFilter {
 public:
  LzmaAloneFilter() : state_(std::make_shared<State>()) {
    // Enough for the largest dictionary that the packers make.
    constexpr std::uint64_t kMostMemory = std::uint64_t{2} << 30;
    if (lzma_alone_decoder(&state_->stream, kMostMemory) != LZMA_OK) throw std::bad_alloc();
  }

  std::streamsize read(const PackedDevice& device, char* buffer, std::streamsize size) {
    auto& [stream, packed, ended] = *state_;
    if (stream.avail_in == 0) {
      stream.next_in = reinterpret_cast<const std::uint8_t*>(packed.data());
      stream.avail_in = device.bytes(packed.data(), packed.size());
    }
    if (ended && stream.avail_in == 0) return -1;
    stream.next_out = reinterpret_cast<std::uint8_t*>(buffer);
    stream.avail_out = size;
    const lzma_ret status = ended ? LZMA_DATA_ERROR : lzma_code(&stream, LZMA_RUN);
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (status != LZMA_OK && status != LZMA_STREAM_END) throw std::ios_base::failure("lzma");
    ended = status == LZMA_STREAM_END;
    return size - static_cast<std::streamsize>(stream.avail_out);
  }

 private:
  struct State {
    ~State() { lzma_end(&stream); }

    lzma_stream stream = LZMA_STREAM_INIT;
    std::array<char, kArchiveBuffer> packed;
    bool ended = false;
  };

  std::shared_ptr<State> state_;
};

/// Drives the filter directly, since a filtering stream would turn its errors into an early end.
template <class Filter>
ByteSource unpack(Filter filter, const char* format, ByteSource packed,
                  const std::shared_ptr<InputFile>& file) {
  return [filter, format, file, device = PackedDevice(std::move(packed)), total = std::uint64_t{0},
          ended = false](char* buffer, std::size_t size) mutable {
    std::size_t filled = 0;
    try {
      while (filled < size && !ended) {
        const auto count = filter.read(device, buffer + filled, static_cast<std::streamsize>(size - filled));
        ended = count < 0;
        if (!ended) filled += count;
      }
    } catch (const std::ios_base::failure&) {
      throw UserError(
          file->name(),
          fmt::format("the {} archive is cut short or damaged, or other bytes follow it", format));
    }
    total += filled;
    if (total > std::max(kFreelyUnpackedBytes, kMaxUnpackRatio * file->consumed())) {
      throw UserError(file->name(),
                      fmt::format("the {} archive unpacks past the limit of {} MiB and {} times its size; "
                                  "if it is sound, unpack it first",
                                  format, kFreelyUnpackedBytes >> 20, kMaxUnpackRatio));
    }
    return filled;
  };
}

ByteSource prepend(std::string head, ByteSource rest) {
  return [head = std::move(head), rest = std::move(rest), used = std::size_t{0}](char* buffer,
                                                                                 std::size_t size) mutable {
    const std::size_t count = head.copy(buffer, size, used);
    used += count;
    return count < size && rest ? count + rest(buffer + count, size - count) : count;
  };
}

}  // namespace

std::string input_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

bool names_an_input(const std::string& path) {
  std::error_code error;
  return path == "-" || HeldTexts::find(path) != nullptr || std::filesystem::exists(path, error) || error;
}

ByteSource open_bytes(const std::string& path, const StageProgress& progress) {
  if (path.empty()) throw UserError("the name of the input file is empty");
  if (const std::string* text = HeldTexts::find(path)) return bytes_of(*text);
  const auto file = std::make_shared<InputFile>(path, progress);
  ByteSource bytes = [file](char* buffer, std::size_t size) { return file->read(buffer, size); };
  const std::string magic = peek_bytes(bytes, 6);
  if (magic.starts_with("\x1f\x8b")) {
    return unpack(streams::gzip_decompressor(streams::gzip::default_window_bits, kArchiveBuffer), "gzip",
                  std::move(bytes), file);
  }
  if (magic.starts_with("\xfd\x37zXZ")) {
    return unpack(streams::lzma_decompressor(kArchiveBuffer), "xz", std::move(bytes), file);
  }
  if (magic.starts_with(kLzmaMagic)) return unpack(LzmaAloneFilter(), "lzma", std::move(bytes), file);
  if (magic.starts_with("BZh")) {
    return unpack(streams::bzip2_decompressor(false, kArchiveBuffer), "bzip2", std::move(bytes), file);
  }
  return bytes;
}

ByteSource bytes_of(std::string content) {
  return prepend(std::move(content), {});
}

std::string peek_bytes(ByteSource& source, std::size_t count) {
  std::string head(count, '\0');
  head.resize(source(head.data(), count));
  source = prepend(head, std::move(source));
  return head;
}

}  // namespace oscillon
