#include "io/problems/graph/read_edge_list.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/problems/graph/edge_comments.hpp"
#include "io/problems/graph/edge_rows.hpp"
#include "io/problems/graph/edge_weights.hpp"
#include "io/problems/graph/label_doubts.hpp"
#include "io/problems/graph/relabel.hpp"
#include "io/text/number_word.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using Code = VertexNames::Code;

constexpr std::string_view kIndexAdvice =
    "if the first column counts the rows, put index, source and target above, and if not, give --format "
    "edges";

class EdgeListReader {
 public:
  EdgeListReader(Scanner& in, GraphReading& reading)
      : file_(in.name()), reading_(reading), notes_(read_collection_notes(in)), lines_(in) {
    // Only a search through very many comments has moved the scanner.
    if (in.line() != in.opening().next_line) rows_.skipped_word_line = in.opening().next_line;
  }

  ListedGraph read() && {
    head_ = read_edge_head(lines_, file_, reading_, notes_);
    read_edge_rows(lines_, head_, notes_, file_, reading_, rows_);
    keeps_c_lines_ = are_c_lines_edges(rows_, reading_);
    std::vector<EdgeAt> no_edges;
    if (!keeps_c_lines_) {
      no_edges = rows_.c_rows;
      no_edges.insert(no_edges.end(), rows_.c_prose.begin(), rows_.c_prose.end());
    }
    if (rows_.first && !is_first_an_edge()) no_edges.push_back(*rows_.first);
    if (no_edges.size() == list_.edge_count()) throw UserError(file_, "the edge list holds no edges");
    question_header();
    question_comments(rows_, head_.separator, file_, reading_);
    const std::optional<Loop> loop = first_loop();
    remove(std::move(no_edges));

    refuse_formula();
    if (!keeps_c_lines_ && !head_.header && !rows_.first) refuse_counts();
    if (loop && !reading_.drop_self_loops) throw UserError(file_, loop->line, self_loop_cause(loop->vertex));
    warn_of_columns();
    if (are_labels()) {
      if (!reading_.joins) question_labels(names_, list_, file_, reading_);
      label_by_appearance(list_, [&](Code code) { return names_.text_of(code); });
    } else {
      count_from_zero();
      if (!reading_.joins) question_numbers(list_, file_, reading_);
    }
    return std::move(list_);
  }

 private:
  struct Loop {
    Code vertex;
    std::uint64_t line;
  };

  [[nodiscard]] bool are_labels() const { return reading_.relabels || keeps_c_lines_; }

  void warn(std::uint64_t line, std::string_view doubt) const {
    reading_.warn(fmt::format("{}:{}: {}", file_, line, doubt));
  }

  [[nodiscard]] bool is_first_an_edge() const {
    const auto [one, other] = list_.edge(rows_.first->index);
    const std::optional<std::string> stem = stem_of_ends({names_.text_of(one), names_.text_of(other)});
    if (reading_.joined_labels) {
      const auto is_known = [&](Code code) {
        return reading_.joined_labels->find(names_.text_of(code)).has_value();
      };
      if (is_known(one) && is_known(other)) return true;
      if (!is_known(one) && !is_known(other) && (stem || rows_.are_numbers())) return false;
      throw UserError(file_, rows_.first->line, new_label_cause(names_.text_of(is_known(one) ? other : one)));
    }
    const bool has_number = real_in(names_.text_of(one)) || real_in(names_.text_of(other));
    if (rows_.are_numbers() && (!keeps_c_lines_ || rows_.c_rows.empty())) {
      if (!has_number) return false;
      refuse_first_line(file_, *head_.doubtful);
    }
    if (has_number || one == other) return true;
    for (std::size_t index = 0; index < list_.edge_count(); ++index) {
      const auto [low, high] = list_.edge(index);
      if (index != rows_.first->index && (low == one || low == other || high == one || high == other))
        return true;
    }
    if (!stem || list_.edge_count() == 1 || count_with_stem(*stem) > 2)
      refuse_first_line(file_, *head_.doubtful);
    return false;
  }

  [[nodiscard]] std::ptrdiff_t count_with_stem(const std::string& stem) const {
    return std::ranges::count(names_.all(), stem,
                              [](const VertexNames::Name& name) { return stem_of(name.text); });
  }

  /// A graph may have vertices called `source` and `target`.
  void question_header() const {
    const ColumnNames& ends = head_.columns.end_names;
    if (ends.empty() || reading_.has_header || !rows_.have_words) return;
    const std::optional<std::string> stem = stem_of_ends(ends);
    if (names_.find(ends[0]) || names_.find(ends[1]) || (stem && count_with_stem(*stem) > 0))
      refuse_first_line(file_, *head_.header);
  }

  [[nodiscard]] std::optional<Loop> first_loop() const {
    std::optional<EdgeAt> first = are_labels() ? rows_.loop : rows_.loop_by_number;
    const auto consider = [&](EdgeAt at) {
      const auto [one, other] = list_.edge(at.index);
      if (one == other && (!first || at.line < first->line)) first = at;
    };
    if (keeps_c_lines_) {
      std::ranges::for_each(rows_.c_rows, consider);
      std::ranges::for_each(rows_.c_prose, consider);
      if (rows_.first) consider(*rows_.first);
    }
    return first ? std::optional(Loop{list_.edge(first->index).low, first->line}) : std::nullopt;
  }

  void remove(std::vector<EdgeAt> places) {
    if (places.empty()) return;
    std::ranges::sort(places, {}, &EdgeAt::index);
    const auto remove_from = [&](auto& edges) {
      std::size_t kept = 0;
      auto next = places.begin();
      for (std::size_t index = 0; index < edges.size(); ++index) {
        if (next != places.end() && next->index == index) {
          ++next;
        } else {
          edges[kept++] = edges[index];
        }
      }
      edges.resize(kept);
    };
    remove_from(list_.graph.edges);
    remove_from(list_.weighted);
  }

  void refuse_formula() const {
    if (head_.header || notes_.is_from_konect) return;
    const auto is_negative = [](const VertexNames::Name& name) { return real_in(name.text).value_or(0) < 0; };
    const bool is_formula =
        head_.columns.weight
            ? std::ranges::all_of(list_.weighted, [](const WeightedPair& edge) { return edge.weight == 0; })
            : !reading_.relabels && std::ranges::any_of(names_.all(), is_negative) &&
                  std::ranges::all_of(list_.graph.edges, [](Edge edge) { return edge.high == 0; });
    if (is_formula) {
      throw UserError(file_, head_.first_firm_line,
                      "every line ends in 0; if this is a formula, it lacks its 'p cnf' header");
    }
  }

  /// Refuses a first line that may hold the numbers of vertices and edges, as some collections write them.
  void refuse_counts() const {
    if (reading_.is_format_named || reading_.has_header || notes_.is_from_konect || rows_.firm_count < 2)
      return;
    const std::uint32_t one = names_.number_of(list_.edge(0).low).value();
    const std::uint32_t other = names_.number_of(list_.edge(0).high).value();
    const bool may_be_matrix = head_.columns.weight.has_value();
    const std::size_t rest = list_.edge_count() - 1;
    if ((may_be_matrix ? list_.weighted.front().weight : other) != static_cast<double>(rest)) return;
    // Sizes are seldom equal in an edge, which would be a self loop. Other small numbers often fit by chance.
    constexpr std::size_t kFewLines = 8;
    if (may_be_matrix && one != other && rest < kFewLines) return;
    for (std::size_t index = 1; index <= rest; ++index) {
      const auto [low, high] = list_.edge(index);
      if (names_.number_of(low) > one || names_.number_of(high) > (may_be_matrix ? other : one)) return;
    }
    throw UserError(
        file_, rows_.first_firm_line,
        fmt::format(
            "'{} {}' may be an edge, or {}; give --format edges if it is an edge, and --format {} if not",
            one, may_be_matrix ? fmt::format("{} {}", other, rest) : std::to_string(other),
            may_be_matrix ? "the size of a MatrixMarket matrix" : "the numbers of vertices and edges",
            may_be_matrix ? "mtx" : "gset"));
  }

  [[nodiscard]] std::string self_loop_cause(Code vertex) const {
    if (may_have_index())
      return fmt::format("vertex {} has an edge to itself; {}", names_.shown(vertex), kIndexAdvice);
    if (!head_.columns.weight || are_labels() || !reading_.heeds_weights || reading_.wants_weights)
      return reading_.self_loop_cause(names_.shown(vertex));
    return fmt::format(
        "vertex {} has an edge to itself; a QUBO needs its header, and in a graph --drop-self-loops ignores "
        "such edges",
        names_.shown(vertex));
  }

  /// Of what the rows leave unsaid.
  void warn_of_columns() const {
    if (const std::vector<std::string>& unused = head_.columns.unused; !unused.empty()) {
      warn(head_.header ? head_.header->rest.number : head_.first_firm_line,
           fmt::format("no notice is taken of the column {}{}", in_quotes(unused.front()),
                       unused.size() > 1 ? fmt::format(", nor of {} more", unused.size() - 1) : ""));
    }
    if (notes_.edges > list_.edge_count()) {
      reading_.warn(fmt::format("{}: its comments promise {} edges, but it lists {}: it may be cut short",
                                file_, *notes_.edges, list_.edge_count()));
    }
    if (head_.header || !head_.columns.weight || notes_.is_from_konect) return;
    const auto is_time = [](const WeightedPair& edge) { return may_be_time(edge.weight); };
    if (reading_.heeds_weights && std::ranges::all_of(list_.weighted, is_time))
      warn(head_.first_firm_line,
           "the third column is taken as weights; if it holds times, put source, target and time above");
    if (may_have_index()) {
      warn(head_.first_firm_line, kIndexAdvice);
    } else if (may_have_numbered_columns()) {
      warn(head_.first_firm_line,
           "this line is taken as an edge; if it numbers the columns, as pandas does, give --header yes");
    }
  }

  [[nodiscard]] bool may_have_numbered_columns() const {
    const WeightedPair& first = list_.weighted.front();
    return first.low == 0 && first.high == 1 && first.weight == 2 && !head_.is_spaced && !reading_.has_header;
  }

  /// As pandas writes one, if it is told to leave out the header.
  [[nodiscard]] bool may_have_index() const {
    const std::vector<WeightedPair>& edges = list_.weighted;
    for (std::size_t index = 0; index < edges.size(); ++index) {
      if (edges[index].low != index || edges[index].weight < 0 ||
          edges[index].weight != std::floor(edges[index].weight))
        return false;
    }
    return edges.size() > 1 && !head_.is_spaced && !head_.header && !reading_.is_format_named;
  }

  void count_from_zero() {
    bool has_zero = false;
    std::uint32_t largest = 0;
    list_.for_each_end([&](std::uint32_t& end) {
      end = names_.number_of(end).value();
      has_zero = has_zero || end == 0;
      largest = std::max(largest, end);
    });
    const std::uint32_t base = reading_.joins ? reading_.joins->first : has_zero ? 0 : 1;
    if (base != 0) list_.for_each_end([](std::uint32_t& end) { --end; });
    reading_.first_vertex = base;
    list_.graph.vertices = largest + 1 - base;
  }

  const std::string& file_;
  GraphReading& reading_;
  CollectionNotes notes_;
  Lines lines_;
  EdgeHead head_;
  EdgeRows rows_;
  ListedGraph& list_ = rows_.listed;
  const VertexNames& names_ = rows_.names;
  bool keeps_c_lines_ = false;
};

}  // namespace

ListedGraph read_edge_list(Scanner& in, GraphReading& reading) {
  return EdgeListReader(in, reading).read();
}

}  // namespace oscillon
