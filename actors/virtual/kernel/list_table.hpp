#pragma once

#include <bit>
#include <cstdint>

#include "actors/virtual/kernel/big_vector.hpp"
#include "model/containers/fetch_soon.hpp"
#include "model/rule_book.hpp"

namespace oscillon {

/// A worker is one thread of one rank: rank * threads + thread.
using WorkerId = std::uint32_t;

/// What a worker knows of a list.
struct ListHead {
  static constexpr std::uint32_t kMixed = kMaxRules;
  static constexpr std::uint32_t kMaxTargets = (1U << 28) - 1;

  /// Targets on this worker, in order of tile and id.
  std::uint32_t local_targets;
  /// On all workers, if a node here emits on the list.
  std::uint32_t all_targets;
  /// The rule of all the local targets if that is one passive rule, or else kMixed.
  std::uint32_t passive_rule;
  /// Whether their inputs are all latches, and those on other workers if it is fed here.
  bool is_latch;
  /// Whether what this worker's nodes emit on it is sure to reach all local targets with no delay.
  bool is_instant;
  /// For latches: whether its last event is sure to be what all local targets end up holding.
  bool is_held;

  [[nodiscard]] bool leads_elsewhere() const { return all_targets != local_targets; }
};

struct LocalTarget {
  /// Where its NodeHead is.
  std::uint32_t node;
  Port port;
};

/// The part of a list that another worker holds.
struct RemoteTargets {
  static constexpr std::uint32_t kWords = 2;

  /// Where the list starts there.
  std::uint32_t list;
  WorkerId worker : 31;
  std::uint32_t is_last : 1;
};

/// Targets that stand side by side in a ListTable. An *entry* is where one of them starts.
struct TargetRun {
  std::uint32_t first;
  std::uint32_t count;
};

/// How a worker writes its targets: as one word if node and port fit, and otherwise as two.
class TargetFormat {
 public:
  TargetFormat() = default;
  /// `with_ids` adds a word for the target's id, so that its chances can be drawn without reading it.
  TargetFormat(std::uint32_t node_words, Port all_ports, bool with_ids) {
    const auto node_bits = static_cast<std::uint32_t>(std::bit_width(node_words));
    if (node_bits + std::bit_width(all_ports) <= 32) {
      node_mask_ = (1U << node_bits) - 1;
      port_shift_ = node_bits;
      port_word_ = 0;
    }
    words_ = port_word_ + (with_ids ? 2 : 1);
  }

  [[nodiscard]] std::uint32_t words() const { return words_; }
  /// The bits of a port that an entry is sure to hold.
  [[nodiscard]] Port port_mask() const { return ~Port{0} >> port_shift_; }

  [[nodiscard]] LocalTarget read(const Word* entry) const {
    return {entry[0] & node_mask_, entry[port_word_] >> port_shift_};
  }
  /// Only if it was made with ids.
  [[nodiscard]] NodeId read_id(const Word* entry) const { return entry[words_ - 1]; }
  void write(Word* entry, LocalTarget target, NodeId id) const {
    entry[words_ - 1] = id;
    entry[port_word_] = 0;
    entry[0] = target.node;
    entry[port_word_] |= target.port << port_shift_;
  }

 private:
  Word node_mask_ = ~Word{0};
  std::uint32_t port_shift_ = 0;
  std::uint32_t port_word_ = 1;
  std::uint32_t words_ = 2;
};

/// A worker's lists, each named by the word at which it starts: a head, its local targets, and its
/// RemoteTargets.
struct ListTable {
  /// Here stands an empty one, that no outlet has.
  static constexpr std::uint32_t kNoList = 0;
  static constexpr std::uint32_t kFirstList = 1;

  BigVector<Word> words;
  TargetFormat format;
  /// The lists of counters that their targets may ignore come first, and end here. Each has a word before its
  /// head, for the Backlog.
  std::uint32_t tallies_end = 0;
  /// Only appended entries follow.
  std::uint32_t end = 0;
  /// Whether any list of the whole network is fed by more than one worker.
  bool any_has_two_feeders = false;

  static std::uint32_t head_words(std::uint32_t all_targets) {
    return all_targets > Packed::kMostTargets ? 3 : 1;
  }
  [[nodiscard]] ListHead head(std::uint32_t list) const {
    const auto packed = std::bit_cast<Packed>(words[list]);
    ListHead head{packed.local_targets, packed.all_targets,     packed.passive_rule,
                  packed.is_latch != 0, packed.is_instant != 0, packed.is_held != 0};
    if (packed.is_long != 0) [[unlikely]] {
      head.local_targets = words[list + 1];
      head.all_targets = words[list + 2];
    }
    return head;
  }
  void set_head(std::uint32_t list, const ListHead& head) {
    const bool is_long = head.all_targets > Packed::kMostTargets;
    words[list] = std::bit_cast<Word>(
        Packed{head.local_targets & Packed::kMostTargets, head.all_targets & Packed::kMostTargets,
               head.passive_rule & ListHead::kMixed, head.is_latch, head.is_instant, head.is_held, is_long});
    if (!is_long) return;
    words[list + 1] = head.local_targets;
    words[list + 2] = head.all_targets;
  }
  void set_held(std::uint32_t list, bool is_held) {
    auto packed = std::bit_cast<Packed>(words[list]);
    packed.is_held = is_held;
    words[list] = std::bit_cast<Word>(packed);
  }

  [[nodiscard]] TargetRun targets(std::uint32_t list) const {
    const auto packed = std::bit_cast<Packed>(words[list]);
    if (packed.is_long != 0) [[unlikely]]
      return {list + 3, words[list + 1]};
    return {list + 1, packed.local_targets};
  }
  [[nodiscard]] std::uint32_t entry_at(TargetRun run, std::uint32_t index) const {
    return run.first + index * format.words();
  }
  [[nodiscard]] LocalTarget target(std::uint32_t entry) const { return format.read(&words[entry]); }

  /// Those whose heads lie in [first_node, end_node).
  [[nodiscard]] TargetRun targets_within(std::uint32_t list, std::uint32_t first_node,
                                         std::uint32_t end_node) const {
    const TargetRun all = targets(list);
    const auto count_below = [&](std::uint32_t node) {
      const auto is_below = [&](std::uint32_t index) { return target(entry_at(all, index)).node < node; };
      std::uint32_t first = 0;
      for (std::uint32_t left = all.count; left > 1; left -= left / 2)
        first += is_below(first + left / 2 - 1) ? left / 2 : 0;
      return first + (all.count > 0 && is_below(first) ? 1 : 0);
    };
    const std::uint32_t first = count_below(first_node);
    return {entry_at(all, first), count_below(end_node) - first};
  }

  /// Calls visit(target, entry).
  [[gnu::always_inline]] void for_each(TargetRun run, const auto& visit) const {
    // Copies, since for all the compiler knows a rule's stores might change the originals.
    const TargetFormat own_format = format;
    const Word* entries = words.data();
    for (std::uint32_t entry = run.first, last = entry_at(run, run.count); entry < last;
         entry += own_format.words())
      visit(own_format.read(entries + entry), entry);
  }

  /// Returns where the list ends.
  std::uint32_t for_each_remote_part(std::uint32_t list, const auto& visit) const {
    std::uint32_t place = entry_at(targets(list), head(list).local_targets);
    for (bool more = head(list).leads_elsewhere(); more; place += RemoteTargets::kWords) {
      const RemoteTargets part = *reinterpret_cast<const RemoteTargets*>(&words[place]);
      visit(part);
      more = part.is_last == 0;
    }
    return place;
  }

  [[nodiscard]] std::uint32_t end_of(std::uint32_t list) const {
    return for_each_remote_part(list, [](RemoteTargets /*part*/) {});
  }

  /// Adds an entry that belongs to no list, and returns it.
  std::uint32_t append(LocalTarget target, NodeId id) {
    const auto entry = static_cast<std::uint32_t>(words.size());
    words.resize(words.size() + format.words());
    format.write(&words[entry], target, id);
    return entry;
  }

  void prefetch(std::uint32_t word) const { fetch_soon(words.data() + word); }

 private:
  /// A ListHead in one word. If the list is long, its two counts follow instead.
  struct Packed {
    static constexpr std::uint32_t kMostTargets = 4095;

    std::uint32_t local_targets : 12;
    std::uint32_t all_targets : 12;
    std::uint32_t passive_rule : 4;
    std::uint32_t is_latch : 1;
    std::uint32_t is_instant : 1;
    std::uint32_t is_held : 1;
    std::uint32_t is_long : 1;
  };
};

}  // namespace oscillon
