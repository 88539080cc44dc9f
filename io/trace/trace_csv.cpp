#include "io/trace/trace_csv.hpp"

#include <fmt/format.h>

#include "io/text/csv.hpp"
#include "io/text/csv_rows.hpp"
#include "problems/kind.hpp"

namespace oscillon {
namespace {

class RowFormat {
 public:
  RowFormat(const Trace& trace, TraceLevel table)
      : names_(csv_node_names(trace)),
        offset_(table == TraceLevel::kValues ? trace.network().problem_kind().facts().first_value : 0) {}

  void append(const TraceRow& row, fmt::memory_buffer& text) const {
    append_number(row.time, text);
    text.push_back(',');
    if (names_.empty()) {
      append_number(row.node, text);
    } else {
      text.append(names_.at(row.node));
    }
    text.push_back(',');
    append_number(row.what + offset_, text);
  }

 private:
  static void append_number(std::int64_t number, fmt::memory_buffer& text) {
    const fmt::format_int digits(number);
    text.append(digits.data(), digits.data() + digits.size());
  }

  std::vector<std::string> names_;
  std::int64_t offset_;
};

}  // namespace

std::vector<std::string> csv_node_names(const Trace& trace) {
  std::vector<std::string> names = trace.network().node_names();
  for (std::string& name : names) name = csv_field(name);
  return names;
}

void write_trace_csv(const Trace& trace, TraceLevel table, const TraceQuery& query, std::ostream& out) {
  TraceCursor cursor(trace, table, query);
  const RowFormat format(trace, table);
  const char* header = table == TraceLevel::kEvents ? "time_ps,node,port\n" : "time_ps,node,value\n";
  write_csv_rows(header, out, [&](fmt::memory_buffer& text) {
    const auto row = cursor.next();
    if (!row) return false;
    format.append(*row, text);
    text.push_back('\n');
    return true;
  });
}

std::string trace_csv_row(const Trace& trace, TraceLevel table, const TraceRow& row) {
  fmt::memory_buffer text;
  RowFormat(trace, table).append(row, text);
  return fmt::to_string(text);
}

}  // namespace oscillon
