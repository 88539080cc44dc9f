#include "io/problems/read_fixed.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "io/problems/codec.hpp"
#include "io/problems/fixed_lines.hpp"
#include "io/text/held_texts.hpp"
#include "io/text/scanner.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kMostVariablesShown = 8;

class FixedReader {
 public:
  FixedReader(const std::string& path, const FixedFor& subject)
      : in_(path),
        subject_(subject),
        kind_(AssignmentKind::of(subject.problem)),
        variables_(kind_.variables(subject.problem)),
        // Python has turned the labels of a text that it holds into numbers.
        labels_(HeldTexts::find(path) == nullptr ? subject.labels : nullptr) {}

  FixedValues read() {
    const Value domain = kind_.domain(subject_.options);
    const TakeFixed take_value = [this](std::int64_t number, Value value) { take(number, value); };
    if (labels_) {
      read_labelled_lines(in_, LabelIndex(labels_), subject_.first, kind_.facts().first_value, domain,
                          take_value);
    } else {
      codec_of(kind_).read_fixed(in_, domain, take_value);
    }
    std::vector<FixedValues::Entry> entries;
    entries.reserve(given_.size());
    for (const auto& [variable, given] : given_) entries.push_back({variable, given.value});
    std::ranges::sort(entries, {}, &FixedValues::Entry::variable);
    FixedValues fixed(std::move(entries));
    refuse_violations(fixed);
    return fixed;
  }

 private:
  struct Given {
    Value value;
    std::uint64_t line;
  };

  void take(std::int64_t number, Value value) {
    const std::int64_t first = subject_.first;
    if (number < first || number - first >= variables_) {
      in_.fail(fmt::format("there is no variable {}: the problem has {}, numbered from {}", number,
                           variables_, first));
    }
    const Given& given =
        given_.try_emplace(static_cast<NodeId>(number - first), Given{value, in_.line()}).first->second;
    if (given.value != value)
      in_.fail(fmt::format("variable {} is already fixed to another value, on line {}",
                           shown(static_cast<NodeId>(number - first)), given.line));
  }

  [[nodiscard]] std::string shown(NodeId variable) const {
    return subject_.labels ? in_quotes(subject_.labels->at(variable))
                           : std::to_string(std::uint64_t{variable} + subject_.first);
  }

  void refuse_violations(const FixedValues& fixed) const {
    if (fixed.empty()) return;
    const GivenValues values = fixed.by_variable(variables_);
    std::int64_t count = 0;
    std::vector<Term> first;
    const auto check = [&](std::span<const Term> terms) {
      const bool is_settled =
          std::ranges::all_of(terms, [&](Term term) { return values[term.variable].has_value(); });
      if (terms.empty() || !is_settled || !kind_.is_violated(terms, values)) return;
      if (count++ == 0) first.assign(terms.begin(), terms.end());
    };
    for_each_constraint(subject_.problem, check);
    for (const Addition& addition : subject_.additions) for_each_constraint(addition.constraints, check);
    const std::int64_t enough = kind_.enough(subject_.problem, subject_.options, subject_.target);
    if (count == 0 || count <= enough) return;
    refuse(first,
           enough < 0 ? "no answer can keep them" : fmt::format("the cost cannot fall below {}", count));
  }

  /// Blames the line that completes the violation.
  [[noreturn]] void refuse(std::span<const Term> terms, const std::string& consequence) const {
    std::uint64_t last_line = 0;
    std::set<NodeId> named;
    std::vector<std::string> places;
    for (const Term term : terms) {
      const std::uint64_t line = given_.at(term.variable).line;
      last_line = std::max(last_line, line);
      if (named.insert(term.variable).second && places.size() < kMostVariablesShown)
        places.push_back(fmt::format("{} (line {})", shown(term.variable), line));
    }
    throw UserError(in_.name(), last_line,
                    fmt::format("the fixed values alone violate the {} of {}{}, so {}",
                                kind_.facts().constraint, fmt::join(places, " and "),
                                named.size() > places.size() ? " and more" : "", consequence));
  }

  Scanner in_;
  const FixedFor& subject_;
  const AssignmentKind& kind_;
  NodeId variables_;
  Labels labels_;
  std::unordered_map<NodeId, Given> given_;
};

}  // namespace

FixedValues read_fixed(const std::string& path, const FixedFor& subject) {
  return FixedReader(path, subject).read();
}

}  // namespace oscillon
