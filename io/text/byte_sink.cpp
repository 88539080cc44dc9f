#include "io/text/byte_sink.hpp"

#include <boost/iostreams/concepts.hpp>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <cstdio>
#include <memory>

#include "io/files.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

namespace streams = boost::iostreams;
using Producer = std::function<void(const ByteSink&)>;

struct FileDevice : streams::sink {
  FileDevice(std::FILE* open_file, const std::string& shown_name) : file(open_file), name(shown_name) {}

  std::streamsize write(const char* bytes, std::streamsize size) const {
    if (std::fwrite(bytes, 1, size, file) != static_cast<std::size_t>(size)) throw_file_error(name, "write");
    return size;
  }

  std::FILE* file;
  const std::string& name;
};

/// Drives the filter directly, since a filtering stream would swallow a failed write.
template <class Filter>
void write_packed(Filter filter, FileDevice& device, const Producer& produce) {
  produce([&](std::string_view bytes) { filter.write(device, bytes.data(), std::ssize(bytes)); });
  filter.close(device, std::ios_base::out);
}

void write_to(FileDevice device, const std::string& extension, const Producer& produce) {
  // The quick levels: the default ones take several times as long, for files a few percent smaller.
  if (extension == ".gz") {
    write_packed(streams::gzip_compressor(streams::gzip::best_speed), device, produce);
  } else if (extension == ".xz") {
    write_packed(streams::lzma_compressor(streams::lzma::best_speed), device, produce);
  } else if (extension == ".bz2") {
    write_packed(streams::bzip2_compressor(), device, produce);
  } else {
    produce([&](std::string_view bytes) { device.write(bytes.data(), std::ssize(bytes)); });
  }
  if (std::fflush(device.file) != 0) throw_file_error(device.name, "write");
}

}  // namespace

void write_bytes(const std::string& path, const Producer& produce) {
  if (path.empty()) throw UserError("the name of the output file is empty");
  if (path == "-") return write_to({stdout, "standard output"}, "", produce);
  PendingFile pending(path, PendingFile::Existing::kRefuse);
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(pending.draft().c_str(), "wbxe"),
                                                       std::fclose);
  if (!file) throw_file_error(path, "write");
  write_to({file.get(), path}, lower_case(std::filesystem::path(path).extension().string()), produce);
  if (std::fclose(file.release()) != 0) throw_file_error(path, "write");
  pending.commit();
}

}  // namespace oscillon
