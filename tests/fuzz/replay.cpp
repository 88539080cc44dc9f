// Stands in for libFuzzer: checks each file that is named, once.

#include <fstream>
#include <iostream>
#include <iterator>
#include <span>
#include <stdexcept>

#include "tests/fuzz/target.hpp"

int main(int argc, char** argv) {
  int failures = 0;
  for (const char* path : std::span(argv + 1, argv + argc)) {
    std::cerr << path << '\n';
    try {
      std::ifstream file(path, std::ios::binary);
      if (!file) throw std::runtime_error("cannot open it");
      oscillon::fuzz::check({std::istreambuf_iterator<char>(file), {}});
    } catch (const std::exception& error) {
      std::cerr << "  FAILED: " << error.what() << '\n';
      ++failures;
    }
  }
  return failures == 0 ? 0 : 1;
}
