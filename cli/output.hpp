#pragma once

#include <exception>
#include <string>
#include <string_view>

namespace oscillon {

/// Writes to standard output. Returns the exit status 0, or throws a UserError if the write fails.
int print_output(std::string_view text);

/// Refuses a name for a new file that could not be written. `-` is standard output.
void require_new_output(const std::string& name);

/// Writes it whole or not at all. What a file cannot take goes to standard output, before the error is
/// thrown.
void write_result(const std::string& name, std::string_view text);

/// Throws a UserError if anything written to std::cout was lost.
void flush_standard_output();

/// Writes "oscillon: KIND: TEXT" to standard error, on this rank.
void print_message(std::string_view kind, std::string_view text);

/// For what is no UserError: memory or threads that ran out, or a bug.
void print_fault(const std::exception& fault);

/// From now on, a lack of memory or threads that nothing can catch ends the process with a message and 1.
void explain_fatal_shortages();

}  // namespace oscillon
