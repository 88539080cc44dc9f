#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiment/request.hpp"
#include "problems/kind.hpp"

namespace oscillon {

/// Parameters are doubles, which hold every whole number up to this.
inline constexpr double kLargestCount = 0x1p53;

/// A whole number, unless made by fraction() or choice().
struct Parameter {
  std::string name;
  double default_value;
  double least;
  double most;
  std::string meaning;
  bool is_whole = true;
  /// If there are any, it takes one of these instead of a number, and by default the first.
  std::vector<std::string> choices = {};
  /// A default that depends on the parameters listed before it. May be null.
  double (*default_for)(const ModelOptions&) = nullptr;
};

Parameter fraction(std::string name, double default_value, double least, double most, std::string meaning);
Parameter choice(std::string name, std::vector<std::string> choices, std::string meaning);

/// For a system whose events may multiply. The message about those tells of it.
Parameter budget_parameter();

/// What --system names: a System, which makes a network, or a sequential Baseline.
class Solver {
 public:
  struct Facts {
    std::string name;
    /// It may be the default for the first.
    std::vector<const ProblemKind*> inputs;
    std::string summary;
    std::vector<Parameter> parameters = {};
    bool takes_additions = false;
    /// Whether no variable of Task::encoded_fixed ever changes under it.
    bool takes_fixed = false;
    /// Whether it runs on the ideal fabric unless the user names another.
    bool wants_ideal_fabric = false;
    /// The most distinct variables in a constraint, if it has a limit of its own.
    std::optional<std::uint32_t> widest_constraint = std::nullopt;
  };

  explicit Solver(Facts facts) : facts_(std::move(facts)) {}
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  [[nodiscard]] const Facts& facts() const { return facts_; }
  [[nodiscard]] const std::string& name() const { return facts_.name; }
  /// "a CNF formula or a graph", and so on.
  [[nodiscard]] std::string describe_inputs() const;

  /// Fills in the parameters' defaults, and refuses options that it could not take with any input.
  void complete(ModelOptions& options) const;

 protected:
  /// Its own part of that.
  virtual void check_options(const ModelOptions& /*options*/) const {}

 private:
  Facts facts_;
};

}  // namespace oscillon
