#include "cli/output.hpp"

#include <iostream>
#include <string>

#include "actors/transport/mpi_transport.hpp"
#include "io/files.hpp"
#include "io/text/words.hpp"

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
  std::cerr << "oscillon: " + std::string(kind) + ": " + printable(text) + '\n';
}

void print_fault(const std::exception& fault) {
  if (dynamic_cast<const std::bad_alloc*>(&fault) != nullptr) {
    print_message("error", "out of memory");
  } else {
    print_message("internal error", fault.what());
  }
}

}  // namespace oscillon
