#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "experiment/systems/solver.hpp"
#include "io/network/outline.hpp"
#include "problems/fixed_values.hpp"
#include "problems/labels.hpp"

namespace oscillon {

class System;

/// A problem, with the solver and the options that it is to be solved by. It is cheap to copy.
struct Task {
  /// The input's name in messages.
  std::string name;
  const Solver* solver = nullptr;
  /// With all defaults filled in.
  ModelOptions options;
  Problem problem;
  std::vector<Addition> additions;
  /// What the network's variables stand for: the problem itself, unless the system encodes it.
  Problem encoded;

  /// Where the constraints stay in a file, and the problems above have only their variables.
  struct Stored {
    Outline outline;
    PieceSource pieces;
    std::function<Problem()> whole_problem = {};
  };
  std::shared_ptr<const Stored> stored = nullptr;
  /// Each node's tile, if a placement file gave them.
  std::shared_ptr<const std::vector<TileId>> given_tiles = nullptr;

  /// Among the variables of the problem, and of the encoded one.
  FixedValues fixed = {};
  FixedValues encoded_fixed = {};
  /// What the input calls its first variable.
  std::uint32_t first_number = 1;
  Labels labels = nullptr;

  /// As its solver is to see it: with what the fixed variables settle taken out of the encoded problem and
  /// the additions, as far as their kind does that.
  [[nodiscard]] Task without_fixed() const;
  /// What a result says of them.
  [[nodiscard]] std::vector<Finding> fixed_findings() const;
  /// A cost at or below this ends the run as solved.
  [[nodiscard]] std::int64_t enough() const;

  /// Refuses a solver that makes no network.
  [[nodiscard]] const System& system() const;
  [[nodiscard]] NetworkSize size() const;
  [[nodiscard]] Network wire() const;
  [[nodiscard]] std::vector<Word> rule_data() const;
  [[nodiscard]] std::vector<Finding> findings() const;
  /// None unless the constraints could stay in a file.
  [[nodiscard]] std::optional<Outline> outline() const;

  /// Of the encoded problem and the additions. Unless they are stored, it gives any share as the whole.
  [[nodiscard]] PieceSource pieces() const;
  /// The cost from scratch, with so many additions in force. Throws std::logic_error if a fixed variable has
  /// lost its value.
  [[nodiscard]] std::int64_t check(std::span<const Value> values, std::size_t admitted) const;
  /// Lets the problem's kind make the answer that is shown, with or without a look at the constraints.
  void conclude(Answer& answer, bool can_read_constraints = true) const;
};

/// Fills in the options, and refuses any that do not suit the problem or the solver. The additions must be
/// arranged.
Task make_task(const Solver& solver, Problem problem, ModelOptions options, std::string name,
               std::vector<Addition> additions = {}, FixedValues fixed = {},
               std::shared_ptr<const Task::Stored> stored = nullptr);

/// The same with the solver that the options name, or the default one.
Task make_task(Problem problem, const ModelOptions& options = {}, std::string name = "the problem");

/// The first half of make_task, for a refusal before more is read.
void complete_options(const Solver& solver, const ProblemKind& input, ModelOptions& options,
                      const std::string& name);

/// Where a run of it starts. Fixed values win over those given.
Standing start_of(const Task& task, const GivenValues& given = {});

}  // namespace oscillon
