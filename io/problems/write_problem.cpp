#include "io/problems/write_problem.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <iterator>
#include <vector>

#include "io/text/byte_sink.hpp"

namespace oscillon {
namespace {

/// Gathers short pieces of text into blocks.
class BlockWriter {
 public:
  explicit BlockWriter(const ByteSink& sink) : sink_(sink), block_(kBlockBytes + kMaxPieceBytes) {}

  template <class Format, class... Numbers>
  void print(const Format& format, Numbers... numbers) {
    used_ = fmt::format_to(block_.data() + used_, format, numbers...) - block_.data();
    if (used_ >= kBlockBytes) flush();
  }

  void flush() {
    if (used_ != 0) sink_({block_.data(), used_});
    used_ = 0;
  }

 private:
  static constexpr std::size_t kBlockBytes = std::size_t{1} << 16;
  static constexpr std::size_t kMaxPieceBytes = 64;

  const ByteSink& sink_;
  std::vector<char> block_;
  std::size_t used_ = 0;
};

std::string comment_lines(std::string_view comment) {
  std::string lines;
  while (!comment.empty()) {
    const std::string_view line = comment.substr(0, comment.find_first_of("\r\n"));
    if (!line.empty()) fmt::format_to(std::back_inserter(lines), "c {}\n", line);
    comment.remove_prefix(std::min(line.size() + 1, comment.size()));
  }
  return lines;
}

}  // namespace

void write_cnf(const Cnf& cnf, const std::string& path, const std::string& comment) {
  write_bytes(path, [&](const ByteSink& sink) {
    sink(fmt::format("{}p cnf {} {}\n", comment_lines(comment), cnf.variables, cnf.clauses.size()));
    BlockWriter out(sink);
    for (std::uint32_t clause = 0; clause < cnf.clauses.size(); ++clause) {
      for (const Literal literal : cnf.clauses[clause]) out.print(FMT_COMPILE("{} "), literal);
      out.print(FMT_COMPILE("0\n"));
    }
    out.flush();
  });
}

void write_graph(const Graph& graph, const std::string& path, const std::string& comment) {
  write_bytes(path, [&](const ByteSink& sink) {
    sink(fmt::format("{}p edge {} {}\n", comment_lines(comment), graph.vertices, graph.edges.size()));
    BlockWriter out(sink);
    for (const Edge& edge : graph.edges) out.print(FMT_COMPILE("e {} {}\n"), edge.low + 1, edge.high + 1);
    out.flush();
  });
}

}  // namespace oscillon
