#pragma once

#include <array>
#include <tuple>
#include <utility>

#include "model/rule.hpp"

namespace oscillon {

inline constexpr std::size_t kMaxRules = 15;

/// One rule behind virtual calls, for all code that is not the virtual engine's inner loop.
class AnyRule {
 public:
  struct Traits {
    bool passive;
    bool sleepy;
    bool forgetful;
    /// Whether what it emits on an input counts against the cascade budget.
    bool budgeted;
  };

  virtual ~AnyRule() = default;
  [[nodiscard]] virtual Traits traits() const = 0;
  [[nodiscard]] virtual std::size_t memory_words(Settings settings) const = 0;
  [[nodiscard]] virtual Rhythm rhythm(Settings settings, Rhythm drawn) const = 0;
  [[nodiscard]] virtual Route route(Port output) const = 0;
  [[nodiscard]] virtual bool is_counter(Port input) const = 0;
  [[nodiscard]] virtual bool is_latch(Port input) const = 0;
  [[nodiscard]] virtual bool is_silent(Port input) const = 0;
  virtual void configure(Word* memory, Settings settings) const = 0;
  virtual void start(Word* memory, Value value, std::uint64_t random) const = 0;
  virtual Port announcement(Word* memory) const = 0;
  virtual void tick(Word* memory, Outputs& out) const = 0;
  virtual void receive(Word* memory, Port port, Outputs& out) const = 0;
  virtual bool is_idle(Word* memory) const = 0;
  /// 0 for a node that is no variable.
  virtual Value value(Word* memory) const = 0;
};

template <Rule R>
class RuleAdapter final : public AnyRule {
  using Node = typename R::Node;

 public:
  explicit RuleAdapter(R rule) : rule_(std::move(rule)) {}

  [[nodiscard]] const R& rule() const { return rule_; }

  [[nodiscard]] Traits traits() const override {
    return {.passive = Passive<R>,
            .sleepy = Sleepy<R>,
            .forgetful = Forgetful<R>,
            .budgeted = Active<R> && !R::kCannotMultiply};
  }
  [[nodiscard]] std::size_t memory_words(Settings settings) const override {
    return Node::words_for(rule_.cell_count(settings));
  }
  [[nodiscard]] Rhythm rhythm(Settings settings, Rhythm drawn) const override {
    return rule_.rhythm(settings, drawn);
  }
  [[nodiscard]] Route route(Port output) const override { return rule_.route(output); }
  [[nodiscard]] bool is_counter(Port input) const override { return rule_.is_counter(input); }
  [[nodiscard]] bool is_latch(Port input) const override { return rule_.is_latch(input); }
  [[nodiscard]] bool is_silent([[maybe_unused]] Port input) const override {
    if constexpr (Reticent<R>) return rule_.is_silent(input);
    return false;
  }
  void configure(Word* memory, Settings settings) const override { rule_.configure(Node(memory), settings); }
  void start(Word* memory, Value value, std::uint64_t random) const override {
    rule_.start(Node(memory), value, random);
  }
  Port announcement(Word* memory) const override { return rule_.announcement(Node(memory)); }
  void tick(Word* memory, Outputs& out) const override { rule_.tick(Node(memory), out); }
  void receive(Word* memory, Port port, [[maybe_unused]] Outputs& out) const override {
    if constexpr (Passive<R>) {
      rule_.absorb(Node(memory), port);
    } else {
      rule_.receive(Node(memory), port, out);
    }
  }
  bool is_idle([[maybe_unused]] Word* memory) const override {
    if constexpr (Sleepy<R>) return rule_.is_idle(Node(memory));
    return false;
  }
  Value value([[maybe_unused]] Word* memory) const override {
    if constexpr (Valued<R>) return rule_.value(Node(memory));
    return 0;
  }

 private:
  R rule_;
};

/// The rules of a network, by the RuleIndex that its nodes carry.
class RuleBook {
 public:
  virtual ~RuleBook() = default;
  [[nodiscard]] virtual std::size_t size() const = 0;
  virtual const AnyRule& operator[](RuleIndex index) const = 0;

  [[nodiscard]] bool has_sleepers() const {
    bool any = false;
    for (std::size_t index = 0; index < size(); ++index) {
      any = any || (*this)[static_cast<RuleIndex>(index)].traits().sleepy;
    }
    return any;
  }
};

template <Rule... Rules>
class RuleSet final : public RuleBook {
  static_assert(sizeof...(Rules) >= 1 && sizeof...(Rules) <= kMaxRules);

 public:
  static constexpr bool kHasSleepers = (Sleepy<Rules> || ...);
  static constexpr bool kHasActive = (Active<Rules> || ...);
  static constexpr bool kHasForgetful = (Forgetful<Rules> || ...);

  explicit RuleSet(Rules... rules) : rules_(RuleAdapter<Rules>(std::move(rules))...) {}

  [[nodiscard]] std::size_t size() const override { return sizeof...(Rules); }

  const AnyRule& operator[](RuleIndex index) const override {
    return *std::apply(
        [&](const auto&... rules) { return std::array<const AnyRule*, sizeof...(Rules)>{&rules...}[index]; },
        rules_);
  }

  static bool is_active(unsigned index) {
    static constexpr std::array kByIndex{Active<Rules>...};
    return kHasActive && kByIndex[index];
  }

  /// Calls `action` with the rule itself, so that its code can be inlined.
  template <std::size_t First = 0>
  [[gnu::always_inline]] void visit(unsigned index, const auto& action) const {
    if constexpr (First + 1 < sizeof...(Rules)) {
      if (index != First) return visit<First + 1>(index, action);
    }
    action(std::get<First>(rules_).rule());
  }

 private:
  std::tuple<RuleAdapter<Rules>...> rules_;
};

}  // namespace oscillon
