#pragma once

#include <exception>
#include <string_view>

// Under an MPI launcher, rank 0 alone prints.

namespace oscillon {

bool is_printing_rank();

/// Writes to standard output. Returns the exit status 0, or throws a UserError if the write fails.
int print_once(std::string_view text);

/// Throws a UserError if anything written to std::cout was lost.
void flush_standard_output();

/// Writes "oscillon: KIND: TEXT" to standard error, on this rank.
void print_message(std::string_view kind, std::string_view text);

/// For what is no UserError: memory that ran out, or a bug.
void print_fault(const std::exception& fault);

}  // namespace oscillon
