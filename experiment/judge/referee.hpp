#pragma once

#include <memory>
#include <string>

#include "experiment/host/blueprint.hpp"
#include "experiment/judge/shared_jury.hpp"

namespace oscillon {

/// What the outside has to say between two cycles. It is part of the model.
struct Verdict {
  bool is_settled = false;
  // Whether the next cycle begins with a restart, and with an addition.
  bool restarts = false;
  bool adds = false;

  [[nodiscard]] std::vector<Stimulus> stimuli(const Blueprint& blueprint) const;
};

/// The workers who judge a run, as one rank knows them.
struct Judges {
  Transport& transport;
  Crew& crew;
  /// Those of each thread.
  std::vector<IdIndex> variables;
  /// Empty unless every rank can read the constraints itself.
  PieceSource pieces = {};
};

/// Feeds a task's goal with what the network does, and decides on its restarts and additions. Each of the
/// judges' ranks has one, and calls the members that are not const together.
class Referee {
 public:
  /// Only rank 0 has the task. `cycle` is the next to run. The blueprint must outlive it.
  Referee(Judges judges, const Blueprint& blueprint, const Task& task, Standing standing, Cycle cycle);

  [[nodiscard]] const Goal& goal() const { return *goal_; }
  Goal& goal() { return *goal_; }
  [[nodiscard]] const SharedJury& jury() const { return jury_; }
  SharedJury& jury() { return jury_; }

  /// `cycle` is the next to run, and `previous` had the last verdict. The other two are over all ranks.
  [[nodiscard]] Verdict verdict(Cycle previous, Cycle cycle, bool is_settled,
                                std::uint64_t flips_since_restart) const;
  /// Takes note that a cycle has begun as a verdict said.
  void begin(Cycle cycle, const Verdict& verdict);

  Standing standing();
  /// On rank 0, once the goal has answered: why the constraints could not be read again to check that, if so.
  [[nodiscard]] const std::string& why_unchecked() const { return why_unchecked_; }

 private:
  Transport& transport_;
  const Blueprint& blueprint_;
  /// How many additions are in force.
  std::size_t admitted_;
  SharedJury jury_;
  std::unique_ptr<Goal> goal_;
  std::string why_unchecked_;
};

}  // namespace oscillon
