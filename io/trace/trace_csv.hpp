#pragma once

#include <iosfwd>
#include <string>

#include "io/trace/trace.hpp"

namespace oscillon {

/// Writes "time_ps,node,port" or "time_ps,node,value", and then the rows in model order. Table nodes go by
/// name, and values count as in a solution. Stops as soon as `out` fails, which the caller checks.
void write_trace_csv(const Trace& trace, TraceLevel table, const TraceQuery& query, std::ostream& out);

/// One row as write_trace_csv writes it, without the line break.
std::string trace_csv_row(const Trace& trace, TraceLevel table, const TraceRow& row);

/// By id, as CSV fields. Empty unless the nodes have names.
std::vector<std::string> csv_node_names(const Trace& trace);

}  // namespace oscillon
