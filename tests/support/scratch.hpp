#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <optional>
#include <stdexcept>
#include <string>

namespace oscillon::testing {

/// A new folder that goes away with the test.
class Scratch {
 public:
  Scratch() {
    std::string pattern = std::filesystem::temp_directory_path() / "oscillon-test-XXXXXX";
    if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
    folder_ = pattern;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  std::filesystem::path operator/(const std::string& name) const { return folder_ / name; }

  std::filesystem::path write(const std::string& name, const std::string& content) const {
    std::ofstream(folder_ / name, std::ios::binary) << content;
    return folder_ / name;
  }

 private:
  std::filesystem::path folder_;
};

/// The public instances, from the setting OSCILLON_DATA. Without them, tells CTest that the test skips.
inline std::optional<std::filesystem::path> public_data() {
  const char* folder = std::getenv("OSCILLON_DATA");
  if (folder != nullptr && std::filesystem::is_directory(folder)) return folder;
  std::cout << "SKIPPED: set OSCILLON_DATA to the folder of public instances\n";
  return std::nullopt;
}

}  // namespace oscillon::testing
