#include "problems/quadratic/annealer.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "model/random.hpp"

namespace oscillon {
namespace {

/// `Number` holds the reach of any variable.
template <class Number>
class Annealer final : public Sweeper {
 public:
  Annealer(const Couplings& couplings, const AnnealerSetup& setup)
      : stages_(cooling_stages(setup.temperatures)),
        key_(RandomStream(setup.seed, Purpose::kSearch).draw(0).first),
        length_(setup.sweeps),
        values_(setup.start.begin(), setup.start.end()),
        kicks_(kick_quantiles().begin(), kick_quantiles().end()),
        limits_(kicks_.size() + kBlock),
        rises_(values_.size(), kImmovable),
        signs_(values_.size()) {
    links_.starts = couplings.links.starts;
    links_.items.reserve(couplings.links.items.size());
    for (const Couplings::Link& link : couplings.links.items)
      links_.items.push_back({link.variable, static_cast<Number>(link.weight)});
    for (NodeId variable = 0; variable < values_.size(); ++variable) {
      if (couplings.reach(variable) == 0) continue;
      signs_[variable] = values_[variable] == 0 ? 1 : -1;
      rises_[variable] = static_cast<Number>(couplings.field(variable, values_) * signs_[variable]);
    }
    for (std::size_t left = kicks_.size(); left > 1; --left)
      std::swap(kicks_[left - 1], kicks_[uniform_below(draw(), left)]);
  }

  [[nodiscard]] std::span<const Value> values() const override { return values_; }

  std::int64_t sweep(Time number, Flips& flips) override {
    enter_stage();
    const auto variables = static_cast<NodeId>(values_.size());
    Flips made;
    std::int64_t rise = 0;
    for (NodeId first = 0; first < variables; first += kBlock) {
      const Number* limits = &limits_[uniform_below(draw(), kicks_.size())];
      const Number* rises = &rises_[first];
      const NodeId count = std::min(kBlock, variables - first);
      for (NodeId place = 0; place < count; ++place) {
        if (rises[place] >= limits[place]) continue;
        rise += flip(first + place);
        ++made.count;
        made.digest += digest_of(number, first + place, values_[first + place]);
      }
    }
    flips.count += made.count;
    flips.digest += made.digest;
    return rise;
  }

 private:
  /// So many variables in a row take their thresholds from one random place in the table.
  static constexpr NodeId kBlock = 256;
  /// A rise that no threshold passes.
  static constexpr Number kImmovable = std::numeric_limits<Number>::max();

  struct Link {
    NodeId variable;
    Number weight;
  };

  std::uint64_t draw() { return subdraw(key_, draws_++); }

  void enter_stage() {
    if (done_ == length_) {
      done_ = 0;
      length_ *= 2;
    }
    // An anneal ends in the last stage, however short it is.
    const auto stage = static_cast<std::size_t>((++done_ * std::ssize(stages_) - 1) / length_);
    if (std::exchange(stage_, stage) == stage) return;
    const auto [temperature, reluctance] = stages_[stage];
    constexpr double kLargest = static_cast<double>(kImmovable) / 2;
    for (std::size_t index = 0; index < kicks_.size(); ++index) {
      const double limit = std::clamp(temperature * (kicks_[index] - reluctance), -kLargest, kLargest);
      const auto whole = static_cast<Number>(limit);
      limits_[index] = whole + (static_cast<double>(whole) < limit ? 1 : 0);
    }
    std::copy_n(limits_.begin(), kBlock, limits_.end() - kBlock);
  }

  Number flip(NodeId variable) {
    const Number rise = std::exchange(rises_[variable], -rises_[variable]);
    const Number step = std::exchange(signs_[variable], -signs_[variable]);
    values_[variable] ^= 1;
    for (const Link link : links_[variable])
      rises_[link.variable] += link.weight * step * signs_[link.variable];
    return rise;
  }

  std::array<CoolingStage, kCoolingStages> stages_;
  std::uint64_t key_;
  std::uint64_t draws_ = 0;
  Cycle length_;
  Cycle done_ = 0;
  std::size_t stage_ = kCoolingStages;
  std::vector<Value> values_;
  std::vector<double> kicks_;
  /// A variable flips if its rise is below its threshold.
  std::vector<Number> limits_;
  /// By variable: what its flip would add to the cost, and to its value. The latter is 0 if it never flips.
  std::vector<Number> rises_;
  std::vector<Number> signs_;
  Jagged<Link> links_;
};

}  // namespace

std::unique_ptr<Sweeper> make_annealer(const Couplings& couplings, const AnnealerSetup& setup) {
  if (couplings.greatest_reach() < std::numeric_limits<std::int32_t>::max() / 2)
    return std::make_unique<Annealer<std::int32_t>>(couplings, setup);
  return std::make_unique<Annealer<std::int64_t>>(couplings, setup);
}

}  // namespace oscillon
