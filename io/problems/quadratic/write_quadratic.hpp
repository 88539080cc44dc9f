#pragma once

#include <string>

#include "problems/quadratic/quadratic.hpp"

namespace oscillon {

// Each writes as write_bytes() writes a file.

/// With no comment, which other readers of that format would not take.
void write_gset(const Quadratic& graph, const std::string& path);
void write_qbsolv(const Quadratic& qubo, const std::string& path, const std::string& comment);

}  // namespace oscillon
