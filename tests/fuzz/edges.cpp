// Edge lists with labels, headers and further columns.

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <set>

#include "io/problems/read_problem.hpp"
#include "io/text/limits.hpp"
#include "io/text/words.hpp"
#include "model/ids.hpp"
#include "tests/fuzz/graphs.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

/// By label, or by number.
using NamedEdges = std::set<std::set<std::string>>;

NamedEdges read_edges(const std::string& path, const ReadOptions& options) {
  Numbering numbering;
  const std::optional<Problem> problem = read_problem(path, options, numbering);
  const Graph* graph = checked_graph(problem, kMaxNodes);
  require(graph != nullptr, "--colors poses a colouring");
  const auto name_of = [&](std::uint32_t vertex) {
    return numbering.labels ? numbering.labels->at(vertex) : std::to_string(vertex + numbering.first);
  };
  if (numbering.labels) {
    const std::set<std::string> distinct(numbering.labels->begin(), numbering.labels->end());
    require(distinct.size() == graph->vertices, "each vertex has a label of its own");
    for (const std::string& label : distinct) {
      require(!label.empty() && !has_control_character(label) &&
                  label == boost::locale::conv::utf_to_utf<char>(label),
              "a label is text");
    }
  }
  NamedEdges edges;
  for (const Edge edge : graph->edges) edges.insert({name_of(edge.low), name_of(edge.high)});
  return edges;
}

auto reader(const std::string& header, bool relabels, const std::optional<Numbering>& joins = {}) {
  ReadOptions options{.problem = {{"colors", 3}, {"drop-self-loops", 1}},
                      .joins = joins,
                      .format = "edges",
                      .header = header};
  if (relabels) options.problem["relabel"] = 1;
  return [options](const std::string& path) { return read_edges(path, options); };
}

}  // namespace

void check(const std::string& input) {
  const std::optional<NamedEdges> edges = read_text(input, reader("", false));
  const std::optional<NamedEdges> relabelled = read_bytes(input, reader("", true)).result;
  require(!edges || !relabelled || relabelled->size() >= edges->size(), "--relabel loses no edge");
  read_bytes(input, reader(input.size() % 2 == 0 ? "yes" : "no", false));
  const auto known =
      std::make_shared<const std::vector<std::string>>(std::vector<std::string>{"a", "c", "1", "ash"});
  read_bytes(input,
             reader("", false, Numbering{1, 4, &coloring_kind(), input.size() % 3 == 0 ? nullptr : known}));
  if (!edges || edges->empty()) return;

  std::string clean;
  for (const std::set<std::string>& ends : *edges) {
    // Windows-1252 has grown into UTF-8, and each quote is about to double.
    if (2 * std::max(ends.begin()->size(), ends.rbegin()->size()) > kMaxLabelBytes) return;
    clean += fmt::format("\"{}\",\"{}\"\n", boost::replace_all_copy(*ends.begin(), "\"", "\"\""),
                         boost::replace_all_copy(*ends.rbegin(), "\"", "\"\""));
  }
  require(read_bytes("source,target\n" + clean, reader("yes", true)).result == edges,
          "in quotes, any label is read back");
}

}  // namespace oscillon::fuzz
