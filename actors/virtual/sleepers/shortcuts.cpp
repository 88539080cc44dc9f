#include "actors/virtual/sleepers/shortcuts.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "actors/virtual/kernel/outlet_walk.hpp"

namespace oscillon {
namespace {

/// A longer list has enough targets on each tile to be split as it is used.
constexpr std::uint32_t kLongestFan = 256;
constexpr std::uint8_t kMostSilentInlets = 255;

class ShortcutMaker {
 public:
  explicit ShortcutMaker(ShardState& state)
      : rules_(state.model.rules),
        cycle_(state.model.oscillators.cycle()),
        distances_(state.flights.distances()),
        tables_(state.tables),
        lists_(tables_.lists) {}

  Latencies make() && {
    rule_at_.resize(tables_.nodes.size() / NodeHead::kWords + 1);
    silent_inlets_.resize(rule_at_.size());
    for (const std::uint32_t head : tables_.heads)
      rule_at_[head / NodeHead::kWords] = tables_.node_at(head).rule;
    // Outlets on many tiles may share a list, and only the first gets a fan, which bounds their memory.
    std::vector<bool> has_fan(lists_.words.size());
    for (OutletWalk walk(tables_); !walk.is_over();) {
      walk.next_node([&](Word& outlet, std::uint32_t head) {
        const TileAddress from = tables_.node_at(head).tile;
        const ListHead list = lists_.head(outlet);
        if (list.all_targets == 1 && list.local_targets == 1) return add_shortcut(outlet, from);
        if (list.local_targets > kLongestFan || has_fan[outlet]) return;
        has_fan[outlet] = true;
        second_word(outlet) = add_fan(outlet, from);
      });
    }
    return latencies_;
  }

 private:
  void add_shortcut(Word& outlet, TileAddress from) {
    const auto [node, port] = lists_.target(lists_.targets(outlet).first);
    const std::optional<std::uint16_t> latency = latency_to(node, from);
    if (port > Shortcut::kMaxPort || !latency) return;
    outlet = node;
    // A slow silent event would hold up all later ones in their ring, and a hub's would make long chains
    // there.
    std::uint8_t& silent_inlets = silent_inlets_[node / NodeHead::kWords];
    const bool may_be_silent = latencies_[*latency] <= cycle_ && silent_inlets < kMostSilentInlets;
    const Word codes = may_be_silent ? silent_codes(node, port) : 0;
    if (codes != 0) ++silent_inlets;
    second_word(outlet) = Shortcut(port, codes, *latency).bits();
  }

  Word silent_codes(std::uint32_t node, Port port) {
    const RuleIndex rule = rule_at_[node / NodeHead::kWords];
    std::vector<Word>& known = silent_codes_[rule];
    for (auto next = static_cast<Port>(known.size()); next <= port; ++next) {
      Word codes = 0;
      for (Port code = 0; code < Shortcut::kCodes; ++code)
        codes |= code != next && rules_[rule].is_silent(next ^ code) ? 1U << code : 0;
      known.push_back(codes);
    }
    return known[port];
  }

  /// Returns where it will start, or 0 if there can be none.
  Word add_fan(std::uint32_t list, TileAddress from) {
    const std::size_t start = lists_.words.size();
    bool fits = start < kShortcutBit;
    entries_.clear();
    lists_.for_each(lists_.targets(list), [&](LocalTarget target, std::uint32_t entry) {
      const std::optional<std::uint16_t> latency = latency_to(target.node, from);
      fits = fits && latency;
      entries_.emplace_back(latency.value_or(0), entry);
    });
    if (!fits) return 0;
    std::ranges::sort(entries_);

    const auto copy = [&](std::uint32_t first, std::uint32_t end) {
      for (std::uint32_t word = first; word < end; ++word) lists_.words.push_back(Word{lists_.words[word]});
    };
    const TargetRun targets = lists_.targets(list);
    copy(list, targets.first);
    for (const auto& [latency, entry] : entries_) copy(entry, entry + lists_.format.words());
    copy(lists_.entry_at(targets, targets.count), lists_.end_of(list));
    for (std::size_t index = 0, first = 0; index < entries_.size(); ++index) {
      if (index + 1 < entries_.size() && entries_[index + 1].first == entries_[index].first) continue;
      const auto count = static_cast<std::uint16_t>(index + 1 - std::exchange(first, index + 1));
      lists_.words.push_back(std::bit_cast<Word>(FanPart{count, entries_[index].first}));
    }
    return static_cast<Word>(start);
  }

  /// Its place among the Latencies, unless they are full. The first is 0.
  std::optional<std::uint16_t> latency_to(std::uint32_t node, TileAddress from) {
    const Time latency =
        distances_.latency(from, distances_.address_of(tables_.first_tile + tables_.own_tile_at(node)));
    const auto place = static_cast<std::uint16_t>(
        std::find(latencies_.begin(), latencies_.begin() + known_, latency) - latencies_.begin());
    if (place == latencies_.size()) return std::nullopt;
    if (place == known_) latencies_[known_++] = latency;
    return place;
  }

  const RuleBook& rules_;
  Time cycle_;
  const Distances& distances_;
  ShardTables& tables_;
  ListTable& lists_;
  Latencies latencies_{};
  std::size_t known_ = 1;
  /// The nodes' rules by where their heads are, which is much closer at hand than those.
  std::vector<RuleIndex> rule_at_;
  /// Likewise, how many shortcuts with a silent code lead to each.
  std::vector<std::uint8_t> silent_inlets_;
  /// By rule and port.
  std::array<std::vector<Word>, kMaxRules> silent_codes_;
  /// Those of one list, each after its latency.
  std::vector<std::pair<std::uint16_t, std::uint32_t>> entries_;
};

}  // namespace

Latencies make_shortcuts(ShardState& state) {
  return ShortcutMaker(state).make();
}

}  // namespace oscillon
