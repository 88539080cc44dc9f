#include "io/problems/graph/label_doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "io/text/number_word.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using Name = VertexNames::Name;

/// As `1.000`, `1 000` and `1,5` are. A spreadsheet cuts the digits of a long id to `1.23457E+11`.
bool is_damaged_number(const std::string& text) {
  if (const std::optional<double> number = real_in(text))
    return may_be_thousands(text) || *number != std::floor(*number) || text.find("E+") != text.npos;
  return is_digit(text.front()) && text.find_first_not_of("0123456789 \t,;.") == text.npos &&
         text.find_first_of(" \t,;") != text.npos;
}

class LabelDoubts {
 public:
  LabelDoubts(const VertexNames& names, ListedGraph& listed, const std::string& file,
              const GraphReading& reading)
      : listed_(listed), file_(file), reading_(reading) {
    std::vector<bool> is_used(names.all().size());
    listed.for_each_end([&](VertexNames::Code code) {
      // A leading zero marks a code, such as a postcode.
      has_numbers_ =
          has_numbers_ ||
          (names.number_of(code) && (names.name_of(code) == nullptr || names.name_of(code)->text[0] != '0'));
      if (names.name_of(code) != nullptr) is_used[code - kMaxNodes] = true;
    });
    for (std::size_t index = 0; index < is_used.size(); ++index) {
      if (is_used[index]) used_.push_back(&names.all()[index]);
    }
  }

  void question() {
    if (!reading_.relabels) question_implied_labels();
    if (const Name* name = first([](const Name& each) { return is_missing_value(each.text); }))
      warn(*name, "may stand for a missing value, but is taken as a vertex");
    if (const Name* name = first([](const Name& each) { return each.text[0] == '#' || each.text[0] == '%'; }))
      warn(*name,
           "is taken as a vertex, but a line that starts with it is a comment, unless it is in quotes");
    question_spellings();
  }

 private:
  const Name* first(const auto& holds) const {
    const auto found = std::ranges::find_if(used_, [&](const Name* name) { return holds(*name); });
    return found == used_.end() ? nullptr : *found;
  }

  void warn(const Name& name, std::string_view doubt) const {
    reading_.warn(fmt::format("{}:{}: {} {}", file_, name.line, in_quotes(name.text), doubt));
  }

  void question_implied_labels() const {
    const auto is_suspect = [](const Name& name) {
      return !name.number && (is_missing_value(name.text) || is_damaged_number(name.text));
    };
    const Name* suspect = first(is_suspect);
    const Name* word = first([&](const Name& name) { return !real_in(name.text) && !is_suspect(name); });
    if (suspect != nullptr && word == nullptr) {
      throw UserError(
          file_, suspect->line,
          fmt::format("expected a vertex number, but found {}; mend it, or if that is truly what the "
                      "vertex is called, give --relabel",
                      in_quotes(suspect->text)));
    }
    if (const Name* name = first([](const Name& each) { return !each.number; });
        has_numbers_ && name != nullptr)
      warn(*name,
           fmt::format(
               "is no vertex number from 0 to {}, so all vertices are taken as labels, as under --relabel",
               kMaxNodes - 1));
  }

  /// Of two labels for one number, such as 7 and 7.0.
  void question_spellings() {
    std::unordered_map<std::uint32_t, const Name*> spelled;
    const Name* twin = nullptr;
    for (const Name* name : used_) {
      if (name->number && !spelled.emplace(*name->number, name).second) twin = name;
    }
    if (spelled.empty()) return;
    listed_.for_each_end([&](VertexNames::Code code) {
      if (const auto found = spelled.find(code); found != spelled.end()) twin = found->second;
    });
    if (twin != nullptr)
      warn(*twin, fmt::format("is a label, and so another vertex than the {} that is spelled otherwise",
                              *twin->number));
  }

  ListedGraph& listed_;
  const std::string& file_;
  const GraphReading& reading_;
  std::vector<const Name*> used_;
  bool has_numbers_ = false;
};

/// No more than so many have an edge. The count is exact where a table by vertex is small beside the edges.
std::uint64_t most_with_edges(ListedGraph& listed) {
  const std::uint64_t ends = 2 * listed.edge_count();
  if (listed.graph.vertices > 64 * ends) return ends;
  std::vector<bool> has_edge(listed.graph.vertices);
  listed.for_each_end([&](std::uint32_t vertex) { has_edge[vertex] = true; });
  return std::ranges::count(has_edge, true);
}

}  // namespace

void question_labels(const VertexNames& names, ListedGraph& listed, const std::string& file,
                     const GraphReading& reading) {
  LabelDoubts(names, listed, file, reading).question();
}

void question_numbers(ListedGraph& listed, const std::string& file, const GraphReading& reading) {
  constexpr std::uint64_t kFewLoners = 16;
  const std::uint64_t with_edges = most_with_edges(listed);
  if (listed.graph.vertices <= with_edges + std::max(with_edges, kFewLoners)) return;
  reading.warn(
      fmt::format("{}: the largest number makes {} vertices, and most of them have no edge; if the "
                  "numbers are mere ids, give --relabel",
                  file, listed.graph.vertices));
}

}  // namespace oscillon
