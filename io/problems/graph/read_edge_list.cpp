#include "io/problems/graph/read_edge_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/problems/dimacs_header.hpp"
#include "io/problems/weighted_lines.hpp"
#include "io/text/words.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

/// Looks at the coming lines without moving the scanner.
class Preview : public Scanner {
 public:
  explicit Preview(Scanner& in) : Scanner(bytes_of(std::string(in.ahead().substr(0, 4096))), in.name()) {
    treat_as_spaces(",;\"");
  }

  /// Steps over the numbers, or the other words, that come next in the line, and counts them.
  int skip_words(bool numbers) {
    int count = 0;
    for (; find_word_in_line() && at_real() == numbers; ++count) skip_word();
    return count;
  }
};

/// Whether a line of two or three names comes next, and after it a number.
bool at_bare_names(Scanner& in) {
  Preview start(in);
  const int names = start.skip_words(false);
  return (names == 2 || names == 3) && !start.find_word_in_line() && start.find_word() && start.at_number();
}

bool names_an_end(std::string_view name) {
  return is_keyword(
      name, {"source", "target", "src", "dst", "from", "to", "u", "node1", "node2", "vertex1", "vertex2"});
}

bool at_column_names(Scanner& in) {
  return names_an_end(in.word()) || at_bare_names(in);
}

/// False where any of the names says that the columns are others.
bool are_ends_and_weight(const std::vector<std::string>& names) {
  const auto is_index = [](const std::string& name) { return is_keyword(name, {"id", "index"}); };
  const auto is_weight = [](const std::string& name) { return is_keyword(name, {"weight", "w"}); };
  return names.size() == 3 && std::ranges::none_of(names, is_index) && !is_weight(names[0]) &&
         !is_weight(names[1]) && !names_an_end(names[2]) && (names[1] != "u" || names[2] != "v");
}

class EdgeListReader {
 public:
  EdgeListReader(Scanner& in, GraphReading& reading) : in_(in), reading_(reading) {}

  ListedGraph read() && {
    if (!in_.at_number() && at_column_names(in_)) skip_column_names();
    // A vertex with a name must be refused, not skipped.
    in_.require_lone_c();
    while (in_.find_word()) read_line();
    if (lines_ == 0) throw UserError(in_.name(), "the edge list holds no edges");
    if (has_third_column_ &&
        std::ranges::count(list_.weighted, 0, &WeightedPair::weight) == std::ssize(list_.weighted)) {
      throw UserError(in_.name(), first_line_,
                      "every line ends in 0, which is no use as a weight; if this is a formula, it lacks its "
                      "'p cnf' header");
    }
    check_first_line();
    renumber();
    list_.drop_self_loops();
    return std::move(list_);
  }

 private:
  void skip_column_names() {
    std::vector<std::string> names;
    // A name that starts with c would pass for a comment.
    for (in_.require_lone_c(); names.size() < 4 && in_.find_word_in_line(); in_.skip_word()) {
      if (names.size() == 1 && in_.at_number()) in_.fail("the vertices of an edge list must be numbers");
      names.push_back(lower_case(in_.word()));
    }
    in_.skip_line();
    names_forbid_weights_ = !are_ends_and_weight(names);
  }

  std::uint32_t take_vertex() {
    const std::optional<Numbering>& joins = reading_.joins;
    const std::int64_t vertex = in_.take_integer_in_line("a vertex number");
    if (vertex < 0) {
      in_.fail(fmt::format("{} is not a vertex number; if this is a formula, it lacks its 'p cnf' header",
                           vertex));
    }
    if (joins && (vertex < joins->first || vertex - joins->first >= joins->count)) {
      in_.fail(
          fmt::format("vertex {} is new, which --add does not allow: the problem has {}, counted from {}",
                      vertex, joins->count, joins->first));
    }
    if (vertex >= kMaxNodes)
      in_.fail(fmt::format("vertex {} is past the limit: numbers must stay below {}", vertex, kMaxNodes));
    return static_cast<std::uint32_t>(vertex);
  }

  void read_line() {
    const std::uint32_t one = take_vertex();
    const bool is_quoted = in_.initial() == '"' && in_.ahead().find('"', 1) == 2;
    const std::uint32_t other = take_vertex();
    if (is_quoted && in_.ahead().empty()) in_.fail("the last quote is not closed: the file is cut short");
    const bool has_more = in_.find_word_in_line();
    const bool has_column = has_more && in_.initial() != '{';
    if (lines_++ == 0) {
      first_ = {one, other};
      first_line_ = in_.line();
      has_third_column_ = has_column;
      // The first line may turn out to hold counts.
    } else if (one == other && !reading_.drop_self_loops) {
      in_.fail(self_loop_cause(one));
    }
    if (has_column && (!has_third_column_ || names_forbid_weights_)) refuse_third_column();
    if (has_third_column_) return append_pair(in_, {one, other, take_closing_weight(in_)}, list_.weighted);
    const std::optional<double> weight = has_more ? take_attributes() : std::nullopt;
    if (weight && !list_.has_weights()) list_.give_unit_weights();
    if (weight || list_.has_weights())
      return append_pair(in_, {one, other, weight.value_or(1)}, list_.weighted);
    if (lines_ > kMaxEdges) in_.fail(fmt::format("the list passes the limit of {} edges", kMaxEdges));
    list_.graph.edges.push_back(edge_between(one, other));
  }

  [[noreturn]] void refuse_third_column() const {
    in_.fail(fmt::format(
        "an edge list has two numbers a line, but {} follows them; {}", in_quotes(in_.word()),
        names_forbid_weights_ ? "name its columns source, target and weight, with no index before them"
                              : "give a weight on every line or on none, or add a formula's 'p cnf' header"));
  }

  /// NetworkX appends each edge's attributes in braces. Returns the weight among them, if that is wanted.
  std::optional<double> take_attributes() {
    const std::string_view ahead = in_.ahead();
    // ahead() gives fewer bytes than this only at the end of the text.
    if (ahead.size() < 200 && ahead.find_first_of("}\r\n") == ahead.npos)
      in_.fail("the last brace is not closed: the file is cut short");
    const std::optional<double> weight = reading_.wants_weights ? find_weight_in_braces() : std::nullopt;
    in_.skip_line();
    return weight;
  }

  /// Empty at the end of the line.
  std::optional<char> take_byte_in_line() {
    const std::string_view ahead = in_.ahead();
    if (ahead.empty() || ahead.front() == '\n' || ahead.front() == '\r') return std::nullopt;
    in_.skip_bytes(1);
    return ahead.front();
  }

  /// From after its opening quote.
  std::string take_string(char quote) {
    std::string text;
    while (const std::optional<char> byte = take_byte_in_line()) {
      if (byte == quote) return text;
      text += byte == '\\' ? take_byte_in_line().value_or(' ') : *byte;
    }
    in_.fail("a quote among the edge's attributes is not closed");
  }

  /// Nothing there is a comment, and a key within a value or a string is not the edge's own.
  std::optional<double> find_weight_in_braces() {
    int depth = 0;
    std::string key;
    while (const std::optional<char> byte = take_byte_in_line()) {
      if (byte == ':' && depth == 1 && is_keyword(key, {"weight"})) {
        in_.treat_as_marks("}");
        if (!in_.find_word_in_line()) in_.fail_expecting("a weight");
        return take_weight(in_);
      }
      if (byte == '{') ++depth;
      if (byte == '}' && --depth == 0) break;
      if (byte == '{' || byte == ',' || byte == ':') {
        key.clear();
      } else if (byte != ' ') {
        key += byte == '\'' || byte == '"' ? take_string(*byte) : std::string(1, *byte);
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::string self_loop_cause(std::uint32_t vertex) const {
    if (!has_third_column_) return reading_.self_loop_cause(vertex);
    return fmt::format(
        "vertex {} has an edge to itself; a QUBO needs its header, and in a graph --drop-self-loops ignores "
        "such edges",
        vertex);
  }

  /// Refuses one that may hold the numbers of vertices and edges, as some collections write them.
  void check_first_line() const {
    const auto [one, other] = first_;
    const auto rest_is_within = [](const auto& edges, std::uint32_t last) {
      return std::all_of(edges.begin() + 1, edges.end(),
                         [=](const auto& edge) { return std::max(edge.low, edge.high) <= last; });
    };
    const std::size_t rest = lines_ - 1;
    if (has_third_column_) {
      if (one == other && list_.weighted.front().weight == static_cast<double>(rest) && rest > 0 &&
          rest_is_within(list_.weighted, one)) {
        throw UserError(
            in_.name(), first_line_,
            fmt::format("'{0} {0} {1}' may be the size of a MatrixMarket matrix; write it as '{0} {1}'", one,
                        rest));
      }
    } else if (rest > 0 && other == rest &&
               (list_.has_weights() ? rest_is_within(list_.weighted, one)
                                    : rest_is_within(list_.graph.edges, one))) {
      const std::string as_edge =
          one == other ? "" : fmt::format("write an edge as '{} {}', or ", other, one);
      throw UserError(
          in_.name(), first_line_,
          fmt::format("'{} {}' may be an edge, or the numbers of vertices and edges; {}remove the "
                      "counts or give --format gset",
                      one, other, as_edge));
    }
    if (one == other && !reading_.drop_self_loops)
      throw UserError(in_.name(), first_line_, self_loop_cause(one));
  }

  void renumber() {
    Graph& graph = list_.graph;
    sort_distinct(graph.edges);
    const bool has_zero = (!graph.edges.empty() && graph.edges.front().low == 0) ||
                          std::ranges::any_of(list_.weighted, [](const WeightedPair& edge) {
                            return edge.low == 0 || edge.high == 0;
                          });
    const std::uint32_t base = reading_.first_vertex = reading_.joins ? reading_.joins->first
                                                       : has_zero     ? 0
                                                                      : 1;
    const auto from_zero = [&](auto& edge) {
      edge.low -= base;
      edge.high -= base;
      graph.vertices = std::max({graph.vertices, edge.low + 1, edge.high + 1});
    };
    std::ranges::for_each(graph.edges, from_zero);
    std::ranges::for_each(list_.weighted, from_zero);
  }

  Scanner& in_;
  GraphReading& reading_;
  ListedGraph list_;
  std::size_t lines_ = 0;
  std::pair<std::uint32_t, std::uint32_t> first_;
  std::uint64_t first_line_ = 0;
  bool has_third_column_ = false;
  bool names_forbid_weights_ = false;
};

}  // namespace

bool begins_edge_list(Scanner& in) {
  if (in.at_number() || at_column_names(in)) return true;
  if (is_keyword(in.word(), {"e"})) in.fail("an edge comes before the header 'p edge VERTICES EDGES'");
  return false;
}

ListedGraph read_edge_list(Scanner& in, GraphReading& reading) {
  return EdgeListReader(in, reading).read();
}

bool begins_gset(Scanner& in) {
  Preview start(in);
  return start.skip_words(true) == 2 && !start.find_word_in_line() && start.find_word() &&
         start.skip_words(true) >= 3;
}

ListedGraph read_gset(Scanner& in, GraphReading& reading) {
  constexpr CountedTerms kTerms{"vertices", "vertex", "edges"};
  ListedGraph list;
  const std::uint64_t header_line = in.line();
  std::optional<bool> has_weights;
  const auto weigh = [&](std::uint32_t one, std::uint32_t other) {
    if (one == other && !reading.drop_self_loops) {
      in.fail(
          fmt::format("vertex {} has an edge to itself; for a QUBO of Biq Mac give --format biqmac, and in a "
                      "graph --drop-self-loops ignores such edges",
                      one));
    }
    if (!has_weights) has_weights = in.find_word_in_line();
    if (*has_weights) return take_closing_weight(in);
    if (in.find_word_in_line()) in.fail("this edge has a weight, but the first has none");
    return 1.0;
  };
  list.graph.vertices = read_counted_pairs(in, kTerms, weigh, list.weighted);
  refuse_new_variables(in, {list.graph.vertices, 0, header_line},
                       {kTerms.variables, kTerms.pairs, kMaxEdges, false}, reading.joins);
  list.drop_self_loops();
  if (has_weights == false) {
    list.drop_weights();
    list.give_unit_weights();
  }
  return list;
}

}  // namespace oscillon
