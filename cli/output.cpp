#include "cli/output.hpp"

#include <cstdlib>
#include <iostream>
#include <string>
#include <system_error>

#include "io/files.hpp"
#include "io/text/byte_sink.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::terminate_handler usual_terminate = nullptr;

/// Nothing for a bug.
const char* shortage_behind(const std::exception& fault) {
  if (dynamic_cast<const std::bad_alloc*>(&fault) != nullptr) return "out of memory";
  const auto* error = dynamic_cast<const std::system_error*>(&fault);
  const bool lacks_threads = error != nullptr && error->code() == std::errc::resource_unavailable_try_again;
  return lacks_threads ? "cannot start so many threads; lower --threads" : nullptr;
}

void end_process() {
  try {
    if (std::current_exception()) throw;
  } catch (const std::exception& fault) {
    if (const char* shortage = shortage_behind(fault)) {
      std::cerr << "oscillon: error: " << shortage << '\n';
      std::_Exit(1);
    }
  }
  usual_terminate();
}

}  // namespace

int print_output(std::string_view text) {
  std::cout << text;
  flush_standard_output();
  return 0;
}

void require_new_output(const std::string& name) {
  if (name != "-") require_writable_name(name);
}

void write_result(const std::string& name, std::string_view text) {
  if (name == "-") {
    print_output(text);
    return;
  }
  try {
    write_bytes(name, [&](const ByteSink& sink) { sink(text); });
  } catch (const UserError& error) {
    const bool is_shown = static_cast<bool>(std::cout << text << std::flush);
    throw UserError(error.what() + std::string(is_shown ? "; the result went to standard output" : ""));
  }
}

void flush_standard_output() {
  if (!std::cout.flush()) throw_file_error("standard output", "write");
}

void print_message(std::string_view kind, std::string_view text) {
  std::cerr << "oscillon: " + std::string(kind) + ": " + printable(text) + '\n';
}

void print_fault(const std::exception& fault) {
  if (const char* shortage = shortage_behind(fault)) {
    print_message("error", shortage);
  } else {
    print_message("internal error", fault.what());
  }
}

void explain_fatal_shortages() {
  usual_terminate = std::set_terminate(end_process);
}

}  // namespace oscillon
