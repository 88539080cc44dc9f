#include "io/problems/read_problem.hpp"

#include <fmt/core.h>

#include "io/problems/coloring/read_graph.hpp"
#include "io/problems/sat/read_cnf.hpp"
#include "io/problems/tsp/read_tsplib.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

constexpr std::string_view kAccepted =
    "DIMACS CNF ('p cnf'), a DIMACS graph ('p edge'), an edge list or TSPLIB";

/// Whether a line of two names comes next, and after it a number.
bool at_two_names(Scanner& in) {
  Scanner start(bytes_of(std::string(in.ahead().substr(0, 256))), in.name());
  start.treat_as_spaces(",;\"");
  for (int column = 0; column < 2; ++column) {
    if (!start.find_word_in_line() || start.at_number()) return false;
    start.skip_word();
  }
  return !start.find_word_in_line() && start.find_word() && start.at_number();
}

/// Skips the column names of an edge list in CSV.
bool skip_column_names(Scanner& in) {
  if (!is_keyword(in.word(), {"source", "target", "src", "dst", "from", "to", "u", "node1", "vertex1"}) &&
      !at_two_names(in)) {
    return false;
  }
  in.skip_word();
  if (in.find_word_in_line() && in.at_number()) in.fail("the vertices of an edge list must be numbers");
  in.skip_line();
  return true;
}

[[noreturn]] void refuse_other_format(Scanner& in) {
  const std::string_view start = in.ahead().substr(0, 256);
  const std::string_view line = start.substr(0, start.find_first_of("\r\n"));
  const std::string_view key = in.word().substr(0, in.word().find_first_of(":=."));
  if (line.starts_with('[') || (line.find('=') != line.npos && is_keyword(key, {"types", "nodes"}))) {
    in.fail(
        fmt::format("this looks like a TOML file; run a network with 'oscillon run', or give {}", kAccepted));
  }
  if (is_keyword(in.word(), {"e"})) in.fail("an edge comes before the header 'p edge VERTICES EDGES'");
  in.fail_expecting(kAccepted);
}

/// A file of another kind is refused later, for that reason.
std::optional<Numbering> joined_if(bool is_graph, const ReadOptions& options) {
  return options.joins && options.joins->is_graph == is_graph ? options.joins : std::nullopt;
}

void refuse_new_variables(const Scanner& in, std::uint64_t line, std::uint32_t declared,
                          const std::optional<Numbering>& joins) {
  if (!joins || declared <= joins->count) return;
  throw UserError(in.name(), line,
                  fmt::format("the header declares {} {}, but the problem has {}, and --add brings no new "
                              "ones; declare them in the problem's header",
                              declared, joins->is_graph ? "vertices" : "variables", joins->count));
}

Problem read_by_content(Scanner& in, const ReadOptions& options, std::uint32_t& first_number) {
  if (in.find_word() && at_binary_graph(in)) {
    const std::uint64_t line = in.line();
    Graph graph = read_binary_graph(in, options.drop_self_loops);
    refuse_new_variables(in, line, graph.vertices, joined_if(true, options));
    return graph;
  }
  if (in.find_word() && is_keyword(in.word(), {"p"})) {
    const DimacsHeader header = read_dimacs_header(in);
    refuse_new_variables(in, header.line, header.variables, joined_if(!header.is_cnf, options));
    if (header.is_cnf) return read_cnf(in, header, options.longest_clause);
    return read_dimacs_graph(in, header, options.drop_self_loops);
  }
  in.treat_as_spaces(",;\"");
  // Excel's note of the separator.
  if (in.find_word() && is_keyword(in.word(), {"sep="})) in.skip_line();
  if (!in.find_word()) {
    throw UserError(in.name(), fmt::format("is empty, or holds only comments; expected {}", kAccepted));
  }
  if (at_tsplib_header(in)) return read_tsplib(in);
  if (!in.at_number() && !skip_column_names(in)) refuse_other_format(in);
  return read_edge_list(in, options.drop_self_loops, joined_if(true, options), first_number);
}

}  // namespace

Problem read_problem(const std::string& path, const ReadOptions& options, Numbering& numbering) {
  Scanner in(path, options.progress);
  numbering = {};
  Problem problem = read_by_content(in, options, numbering.first);
  if (const auto* cnf = std::get_if<Cnf>(&problem)) numbering.count = cnf->variables;
  if (const auto* graph = std::get_if<Graph>(&problem)) numbering.count = graph->vertices;
  numbering.is_graph = std::holds_alternative<Graph>(problem);
  return problem;
}

Problem read_problem(const std::string& path, const ReadOptions& options) {
  Numbering ignored;
  return read_problem(path, options, ignored);
}

}  // namespace oscillon
