#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "problems/fixed_values.hpp"
#include "problems/goals/goal.hpp"
#include "problems/problem.hpp"

namespace oscillon {

/// An option that only one kind of problem has. It becomes a row of the table of options.
struct ProblemOption {
  std::string name;
  /// How --help writes its value. With one, it is a count from 1. Without, it is a flag.
  std::string form;
  std::string help;
  std::uint32_t most = 1;
  /// If not, it only tells how to read a file, so no file keeps it and other kinds do not mind it.
  bool is_part_of_problem = true;

  [[nodiscard]] bool is_flag() const { return form.empty(); }
};

using StartValues = std::function<Value(NodeId)>;

/// What an answer is concluded from.
struct Conclusion {
  /// It may have its variables alone.
  const Problem& problem;
  /// Empty if the constraints can no longer be read.
  Pieces constraints;
  const FixedValues& fixed;
  /// A cost at or below this solves it.
  std::int64_t enough;
  /// The user's, from which that came.
  std::optional<double> target = std::nullopt;
};

/// The descriptor of a kind of problem: all that the rest of the program knows of it.
class ProblemKind {
 public:
  enum class Costs { kNone, kAlways, kFromFirstAnswer };

  struct Facts {
    /// In compiled files.
    std::string name;
    /// For messages, as in "a graph" and "graphs".
    std::string description;
    std::string plural;
    /// Its name for --problem, if a graph can pose it.
    std::string posed_as = {};
    /// What an addition is made of, as in "edge".
    std::string constraint = {};
    std::vector<ProblemOption> options = {};
    /// The status line of a solved one.
    std::string solved = {};
    /// How a trace's CSV shows the value 0.
    Value first_value = 0;
    Costs costs = Costs::kAlways;
    /// Whether a run stops at its first answer, so that its length is a time to solution.
    bool stops_when_solved = true;
    /// Whether its goal is told how often each port has emitted.
    bool counts_emissions = false;
    /// Whether it describes a network itself, which is run and not solved.
    bool is_network = false;
    /// Whether a result gives the best values beside the last.
    bool shows_best_values = false;
    /// Whether it gives them instead.
    bool answers_with_best_values = false;
  };

  explicit ProblemKind(Facts facts) : facts_(std::move(facts)) {}
  ProblemKind(const ProblemKind&) = delete;
  ProblemKind& operator=(const ProblemKind&) = delete;
  virtual ~ProblemKind() = default;

  [[nodiscard]] const Facts& facts() const { return facts_; }

  /// Refuses a problem that lacks one of its options.
  virtual void check_options(const ProblemOptions& /*options*/, const std::string& /*file*/) const {}
  /// By node, if its nodes have any.
  [[nodiscard]] virtual std::vector<std::string> node_names(const Problem& /*problem*/) const { return {}; }

  /// Where a run starts. It holds only the values that were given.
  [[nodiscard]] virtual Standing start(const Problem& /*problem*/, const GivenValues& /*given*/) const {
    return {};
  }
  /// Those of the other variables, which any rank can tell.
  [[nodiscard]] virtual StartValues start_values(const ProblemOptions& /*options*/,
                                                 std::uint64_t /*seed*/) const {
    return [](NodeId /*variable*/) { return Value{0}; };
  }
  /// The cost of the variables' values, from scratch, if they have one by themselves.
  [[nodiscard]] virtual std::optional<std::int64_t> check(const Problem& /*problem*/,
                                                          std::span<const Value> /*values*/) const {
    return std::nullopt;
  }
  [[nodiscard]] virtual std::unique_ptr<Goal> goal(const GoalSetup& setup) const = 0;

  /// What to tell the user of a problem that has just been read, if anything.
  [[nodiscard]] virtual std::string caution(const Problem& /*problem*/) const { return ""; }

  /// Makes what a run has found into the answer that is shown.
  virtual void conclude(Answer& /*answer*/, const Conclusion& /*from*/) const {}

  /// How a solution shows the value at this place.
  [[nodiscard]] virtual std::int64_t entry(std::size_t /*place*/, Value value) const {
    return value + facts_.first_value;
  }
  /// The whole result as text, by default in the SAT Competition's form. `figures` are lines for comments.
  [[nodiscard]] virtual std::string text(const Answer& answer, const std::string& figures) const;
  /// The entries of a solution, in short lines that each begin with `mark`.
  [[nodiscard]] std::string value_lines(std::span<const Value> values, std::string_view mark) const;
  [[nodiscard]] virtual int exit_status(const Answer& /*answer*/) const { return 0; }

 protected:
  /// With `mark` and a space before each line.
  static std::string marked(std::string_view lines, std::string_view mark);
  /// What follows the last entry of the `v` lines.
  [[nodiscard]] virtual std::optional<std::int64_t> closing_entry() const { return std::nullopt; }

 private:
  Facts facts_;
};

}  // namespace oscillon
