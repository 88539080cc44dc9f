#pragma once

#include <string>

#include "io/hdf5/trace.hpp"

namespace oscillon {

/// One object, with no line break.
std::string summary_json(const Trace& trace);

std::string summary_text(const Trace& trace);

}  // namespace oscillon
