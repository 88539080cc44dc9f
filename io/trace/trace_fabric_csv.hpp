#pragma once

#include <iosfwd>

#include "io/trace/trace.hpp"

// Each writes a header and its rows. It stops as soon as `out` fails, which the caller checks.

namespace oscillon {

void write_links_csv(const Trace& trace, std::ostream& out);
void write_stations_csv(const Trace& trace, std::ostream& out);
void write_packets_csv(const Trace& trace, const TraceQuery& query, std::ostream& out);

}  // namespace oscillon
