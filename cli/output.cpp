#include "cli/output.hpp"

#include <algorithm>
#include <iostream>
#include <string>

#include "actors/transport/mpi_transport.hpp"
#include "io/files.hpp"

namespace oscillon {

bool is_printing_rank() {
  return rank_under_launcher().value_or(0) == 0;
}

int print_once(std::string_view text) {
  if (is_printing_rank()) std::cout << text;
  flush_standard_output();
  return 0;
}

void flush_standard_output() {
  if (!std::cout.flush()) throw_file_error("standard output", "write");
}

void print_message(std::string_view kind, std::string_view text) {
  std::string line = "oscillon: " + std::string(kind) + ": " + std::string(text);
  // Names from files and options must not steer the terminal, or break the one line.
  std::ranges::replace_if(
      line, [](unsigned char byte) { return byte < ' ' || byte == 0x7f; }, '?');
  std::cerr << line + '\n';
}

void print_fault(const std::exception& fault) {
  if (dynamic_cast<const std::bad_alloc*>(&fault) != nullptr) {
    print_message("error", "out of memory");
  } else {
    print_message("internal error", fault.what());
  }
}

}  // namespace oscillon
