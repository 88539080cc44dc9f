#pragma once

#include <any>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

class ProblemKind;

/// An input as it was read, with its kind. It never changes, so copies share the data.
class Problem {
 public:
  /// None, as on the ranks that never see the input.
  Problem() = default;

  template <class Data>
  Problem(const ProblemKind& kind, Data data)
      : kind_(&kind), data_(std::make_shared<const std::any>(std::move(data))), is_equal_(is_equal<Data>) {}

  /// Of the kind that such data usually poses.
  template <class Data>
  requires requires(const Data& data) { usual_kind(data); }
  Problem(Data data) : Problem(usual_kind(Data()), std::move(data)) {}

  [[nodiscard]] const ProblemKind& kind() const { return *kind_; }
  [[nodiscard]] bool is(const ProblemKind& kind) const { return kind_ == &kind; }

  /// Throws if it holds other data.
  template <class Data>
  [[nodiscard]] const Data& as() const {
    return std::any_cast<const Data&>(*data_);
  }

  bool operator==(const Problem& other) const {
    return kind_ == other.kind_ && (data_ == other.data_ || is_equal_(*this, other));
  }

 private:
  template <class Data>
  static bool is_equal(const Problem& one, const Problem& other) {
    return one.as<Data>() == other.as<Data>();
  }

  const ProblemKind* kind_ = nullptr;
  std::shared_ptr<const std::any> data_;
  bool (*is_equal_)(const Problem&, const Problem&) = nullptr;
};

/// Constraints that join a problem at the start of a cycle. A problem's additions are kept in rising order,
/// one for a cycle at most. They have its kind and its variables.
struct Addition {
  Cycle cycle;
  Problem constraints;
};

/// One of `count` parts of a problem's constraints. Together they hold each once.
struct Share {
  std::uint32_t index = 0;
  std::uint32_t count = 1;

  [[nodiscard]] std::size_t first_of(std::size_t constraints) const { return constraints * index / count; }
  [[nodiscard]] std::size_t end_of(std::size_t constraints) const {
    return constraints * (index + 1) / count;
  }
};

/// Gives problems with the same variables, one after the other, whose constraints together are those wanted.
using Pieces = std::function<std::optional<Problem>()>;
/// Has a share of the problem's constraints for stage 0, and of each addition's from stage 1.
using PieceSource = std::function<Pieces(std::size_t stage, Share share)>;

/// Those of the kinds' own options that were given, by name. A flag is 1.
using ProblemOptions = std::map<std::string, std::uint32_t>;

/// What --init holds, in the order of a printed solution. Empty without one.
using GivenValues = std::vector<std::optional<Value>>;

}  // namespace oscillon
