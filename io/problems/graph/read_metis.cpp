#include "io/problems/graph/read_metis.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/problems/dimacs_header.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

class MetisReader {
 public:
  MetisReader(Scanner& in, GraphReading& reading) : in_(in), reading_(reading) {}

  void read_lines() {
    read_header();
    in_.require_lone_c();
    // A blank line is a vertex without neighbours, and a comment is none.
    for (std::uint64_t place = 0; in_.take_line_end();) {
      in_.skip_spaces();
      const bool is_blank = in_.initial() == '\n' || in_.initial() == '\r';
      if (in_.find_word_in_line()) {
        read_row(place++);
      } else if (is_blank) {
        ++place;
      }
    }
  }

  [[nodiscard]] std::uint32_t vertices() const { return header_.variables; }

  ListedGraph finish() && {
    place_rows();
    ListedGraph list{{header_.variables, {}}};
    std::vector<WeightedPair> upward;
    std::vector<WeightedPair> downward;
    for (const auto [row, neighbour, weight] : entries_) {
      const std::uint32_t vertex = vertex_of(row);
      if (vertex == neighbour && !reading_.drop_self_loops)
        throw UserError(in_.name(), rows_[row].line, reading_.self_loop_cause(vertex + 1));
      if (vertex > neighbour) downward.push_back({neighbour, vertex, weight});
      if (vertex >= neighbour) continue;
      upward.push_back({vertex, neighbour, weight});
      list.add(vertex, neighbour, has_edge_weights_ ? std::optional(weight) : std::nullopt);
    }
    require_both_directions(upward, downward);
    const std::size_t loops = entries_.size() - 2 * upward.size();
    const bool counts_once =
        header_.constraints >= upward.size() && header_.constraints <= upward.size() + loops;
    // With a line for every vertex, a header that counts both ends is no cut.
    const bool counts_twice = skips_blanks_ && header_.constraints == entries_.size();
    if (!counts_once && !counts_twice) refuse_count(upward.size());
    return list;
  }

 private:
  struct Row {
    /// Among the lines that are no comments.
    std::uint64_t place;
    std::uint64_t line;
  };

  void read_header() {
    if (!in_.find_first_cell()) in_.fail_expecting("the numbers of vertices and edges");
    header_.line = in_.line();
    header_.variables = take_header_count(in_, "vertices", kMaxNodes);
    header_.constraints = take_header_count(in_, "edges", kMaxEdges);
    refuse_new_variables(in_, header_, {"vertices", "edges", kMaxEdges, false}, reading_.joins);
    if (!in_.find_word_in_line()) return;
    const std::int64_t digits = in_.take_integer("METIS's format, such as 011");
    if (digits < 0 || digits > 111 || digits % 10 > 1 || digits / 10 % 10 > 1)
      in_.fail(
          fmt::format("{} is not one of METIS's formats, which have up to three digits of 0 or 1", digits));
    has_edge_weights_ = digits % 10 == 1;
    reading_.skipped_vertex_weights = digits / 10 % 10 == 1;
    const std::uint32_t weights = in_.find_word_in_line() ? take_header_count(in_, "weights", kMaxNodes) : 1;
    leading_numbers_ = digits / 100 + (reading_.skipped_vertex_weights ? std::max(weights, 1U) : 0);
    if (in_.find_word_in_line()) in_.fail_expecting("the end of the header");
  }

  void read_row(std::uint64_t place) {
    if (rows_.size() == header_.variables)
      in_.fail(
          fmt::format("the header declares {} vertices, but the file has lines for more", header_.variables));
    const auto row = static_cast<std::uint32_t>(rows_.size());
    rows_.push_back({place, in_.line()});
    for (std::int64_t skipped = 0; skipped < leading_numbers_; ++skipped)
      in_.take_integer_in_line("the vertex's size or weight");
    while (in_.find_word_in_line()) {
      const std::uint32_t neighbour = take_declared_vertex(in_, header_.variables) - 1;
      if (has_edge_weights_ && !in_.find_word_in_line()) in_.fail_expecting("the edge's weight");
      if (entries_.size() > 2 * std::size_t{header_.constraints} + rows_.size())
        in_.fail(fmt::format("the header promises {} edges, but the file lists more", header_.constraints));
      entries_.push_back({row, neighbour, has_edge_weights_ ? take_weight(in_) : 1});
    }
  }

  /// Blank lines mean nothing where the others are enough. Editors drop those at the end.
  void place_rows() {
    skips_blanks_ = rows_.size() == header_.variables;
    if (leading_numbers_ > 0 && !skips_blanks_) {
      throw UserError(
          in_.name(), header_.line,
          fmt::format("the header declares {} vertices, but the file has lines for {}: it is cut short",
                      header_.variables, rows_.size()));
    }
    if (!skips_blanks_ && !rows_.empty() && rows_.back().place >= header_.variables) {
      throw UserError(
          in_.name(), rows_.back().line,
          fmt::format("this line is for vertex {} of {}, since a blank line is a vertex without neighbours",
                      rows_.back().place + 1, header_.variables));
    }
  }

  [[nodiscard]] std::uint32_t vertex_of(std::uint32_t row) const {
    return skips_blanks_ ? row : static_cast<std::uint32_t>(rows_[row].place);
  }

  void require_both_directions(std::vector<WeightedPair>& upward, std::vector<WeightedPair>& downward) const {
    sort_pairs(upward);
    sort_pairs(downward);
    const auto [up, down] = std::ranges::mismatch(upward, downward);
    if (up == upward.end() && down == downward.end()) return;
    const bool is_up = down == downward.end() || (up != upward.end() && std::pair(up->low, up->high) <=
                                                                            std::pair(down->low, down->high));
    const std::uint32_t vertex = is_up ? up->low : down->high;
    const std::uint32_t neighbour = is_up ? up->high : down->low;
    std::uint32_t row = 0;
    while (vertex_of(row) != vertex) ++row;
    const bool is_past_end = neighbour > vertex_of(static_cast<std::uint32_t>(rows_.size() - 1));
    throw UserError(
        in_.name(), rows_[row].line,
        fmt::format("vertex {} lists {}, but {}", vertex + 1, neighbour + 1,
                    is_past_end
                        ? "the file ends before that one's line: it is cut short"
                        : "not the other way round; METIS has each edge at both ends, with one weight"));
  }

  [[noreturn]] void refuse_count(std::size_t edges) const {
    throw UserError(
        in_.name(), header_.line,
        fmt::format("the header promises {} edges, but the file lists {}: it is cut short, or the header "
                    "is wrong",
                    header_.constraints, edges));
  }

  Scanner& in_;
  GraphReading& reading_;
  DimacsHeader header_{};
  bool has_edge_weights_ = false;
  std::int64_t leading_numbers_ = 0;
  std::vector<Row> rows_;
  /// Each with its row in place of a vertex.
  std::vector<WeightedPair> entries_;
  bool skips_blanks_ = false;
};

}  // namespace

ListedGraph read_metis(Scanner& in, GraphReading& reading) {
  MetisReader reader(in, reading);
  reader.read_lines();
  return std::move(reader).finish();
}

std::optional<MetisLikeness> metis_likeness(Scanner& in) {
  Preview start(in);
  GraphReading reading;
  MetisReader reader(start, reading);
  try {
    reader.read_lines();
    const MetisLikeness likeness{in.holds_the_end(), reader.vertices()};
    if (likeness.is_whole && std::move(reader).finish().edge_count() == 0) return std::nullopt;
    return likeness;
  } catch (const UserError&) {
    return std::nullopt;
  }
}

}  // namespace oscillon
