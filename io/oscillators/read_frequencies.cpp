#include "io/oscillators/read_frequencies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/text/limits.hpp"
#include "io/text/scanner.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// Any other word may be a damaged value, which must not pass for a header.
bool names_the_column(std::string_view word) {
  const std::string lower = lower_case(word);
  return lower == "f" || std::ranges::any_of(std::array{"freq", "tick", "rate"},
                                             [&](const char* start) { return lower.starts_with(start); });
}

void skip_header(Scanner& in) {
  if (!in.find_word() || in.at_real()) return;
  if (!names_the_column(in.word())) {
    in.fail(fmt::format("expected a frequency, but found {}; if this line is a header, put # before it",
                        in_quotes(in.word())));
  }
  in.skip_line();
}

double take_frequency(Scanner& in, const Oscillators& oscillators) {
  const double frequency = in.take_real("a frequency");
  if (in.find_word_in_line())
    in.fail_expecting("one frequency on each line, with a point for its decimals and nothing after it");
  if (frequency <= 0)
    in.fail(fmt::format("a frequency of {} would never tick; each must be above 0{}", frequency,
                        in.line() == 1 ? ", and a header needs # before it" : ""));
  const auto cycle = static_cast<double>(oscillators.cycle());
  const auto longest = static_cast<double>(oscillators.longest_period());
  if (cycle / frequency < 1 || cycle / frequency > longest) {
    in.fail(
        fmt::format("a frequency of {} is out of range: at this --cycle-ns, ticks a cycle run from {:.3g} "
                    "to {}",
                    frequency, cycle / longest, oscillators.cycle()));
  }
  return frequency;
}

}  // namespace

FrequencyList read_frequencies(const std::string& path, const Oscillators& oscillators) {
  Scanner in(path);
  // As a spreadsheet may save one column.
  in.treat_as_spaces(",;\"");
  in.require_lone_c();
  skip_header(in);
  FrequencyList list{{}, in.name()};
  while (in.find_word()) {
    if (list.values.size() == kMaxFrequencies)
      in.fail(fmt::format("a file may hold {} frequencies at most; give those of one tile", kMaxFrequencies));
    list.last_line = in.line();
    list.values.push_back(take_frequency(in, oscillators));
  }
  if (list.values.empty()) in.fail("the file holds no frequency; it needs one a line, in ticks a cycle");
  return list;
}

}  // namespace oscillon
