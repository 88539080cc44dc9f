#pragma once

#include <string>

#include "io/trace/trace.hpp"

namespace oscillon {

/// Whether the trace is complete, and its result a solution.
bool ends_solved(const TraceManifest& manifest);

/// One object, with no line break.
std::string summary_json(const Trace& trace);

std::string summary_text(const Trace& trace);

}  // namespace oscillon
