#include "io/problems/quadratic/read_qubo.hpp"

#include <fmt/format.h>

#include "io/problems/dimacs_header.hpp"
#include "io/text/words.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

/// The lines on the diagonal, or those off it.
struct LineCount {
  std::string_view name;
  std::uint32_t promised = 0;
  std::uint32_t listed = 0;
};

std::uint32_t take_qubo_variable(Scanner& in, std::uint32_t variables) {
  const std::int64_t number = in.take_integer_in_line("a variable number");
  if (number < 0 || number >= variables) {
    in.fail(fmt::format("variable {} is out of range: the header declares {} variables, which count from 0",
                        number, variables));
  }
  return static_cast<std::uint32_t>(number);
}

}  // namespace

bool at_qubo_word(Scanner& in) {
  return is_keyword(in.word(), {"qubo"});
}

Quadratic read_qbsolv(Scanner& in, bool is_maximized) {
  const std::uint64_t header_line = in.line();
  in.skip_word();
  in.skip_spaces();
  if (!is_keyword(in.word(), {"0", "0.0", "unconstrained"}))
    in.fail_expecting("the topology 0 after 'p qubo'");
  in.skip_word();
  const std::uint32_t variables = take_header_count(in, "variables", kMaxNodes);
  LineCount diagonal{"diagonal entries"};
  LineCount couplers{"couplers"};
  for (LineCount* count : {&diagonal, &couplers})
    count->promised = take_header_count(in, count->name, kMaxEdges);
  if (in.find_word_in_line()) in.fail_expecting("the end of the header");

  std::vector<WeightedPair> pairs;
  while (in.find_word()) {
    if (!in.at_number()) refuse_word_after_header(in, "two variables and a weight, as in '0 1 2.5'");
    const std::uint32_t one = take_qubo_variable(in, variables);
    const std::uint32_t other = take_qubo_variable(in, variables);
    if (LineCount& count = one == other ? diagonal : couplers; ++count.listed > count.promised)
      in.fail(fmt::format("the header promises {} {}, but the file lists more", count.promised, count.name));
    append_pair(in, {std::min(one, other), std::max(one, other), take_closing_weight(in)}, pairs);
  }
  for (const auto& [name, promised, listed] : {diagonal, couplers}) {
    if (listed == promised) continue;
    throw UserError(in.name(), header_line,
                    fmt::format("the header promises {} {}, but the file lists {}: it is cut short, or the "
                                "header is wrong",
                                promised, name, listed));
  }
  return make_quadratic(variables, std::move(pairs), is_maximized);
}

Quadratic read_biqmac(Scanner& in, bool is_maximized, const Warn& warn) {
  std::vector<WeightedPair> pairs;
  in.find_first_cell();
  const std::uint32_t variables = read_counted_pairs(
      in, {"variables", "variable", "entries"},
      [&](std::uint32_t one, std::uint32_t other) {
        return take_closing_weight(in) * (one == other ? 1 : 2);
      },
      pairs);
  settle_repeats(pairs, in.name(), warn);
  return make_quadratic(variables, std::move(pairs), is_maximized);
}

}  // namespace oscillon
