#pragma once

#include <string>

#include "problems/sat/cnf.hpp"

namespace oscillon {

/// Writes DIMACS, as write_bytes() writes a file.
void write_cnf(const Cnf& cnf, const std::string& path, const std::string& comment);

}  // namespace oscillon
