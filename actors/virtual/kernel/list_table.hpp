#pragma once

#include <bit>
#include <cstdint>

#include "actors/virtual/kernel/big_vector.hpp"
#include "model/containers/fetch_soon.hpp"
#include "model/rule_book.hpp"

namespace oscillon {

/// A worker is one thread of one rank: rank * threads + thread.
using WorkerId = std::uint32_t;

struct ListHead {
  static constexpr std::uint32_t kWords = 2;
  static constexpr std::uint32_t kMixed = kMaxRules;
  static constexpr std::uint32_t kMaxTargets = (1U << 28) - 1;

  /// Targets on this worker. They follow, in order of tile and id; then come the RemoteTargets.
  std::uint32_t local_targets : 29;
  /// Whether their inputs are all latches, and those on other workers if it is fed here.
  std::uint32_t is_latch : 1;
  /// Whether what this worker's nodes emit on it is sure to reach all local targets with no delay.
  std::uint32_t is_instant : 1;
  /// For latches: whether its last event is sure to be what all local targets end up holding.
  std::uint32_t is_held : 1;
  /// On all workers, if a node here emits on the list.
  std::uint32_t all_targets : 28;
  /// The rule of all the local targets if that is one passive rule, or else kMixed.
  std::uint32_t passive_rule : 4;

  [[nodiscard]] bool leads_elsewhere() const { return all_targets != local_targets; }
};
static_assert(sizeof(ListHead) == ListHead::kWords * sizeof(Word));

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

/// A worker's lists, each named by the word at which its head starts. None starts at 0.
struct ListTable {
  /// Here stands an empty head.
  static constexpr std::uint32_t kNoList = 0;

  BigVector<Word> words;
  TargetFormat format;
  /// The lists of counters that their targets may ignore come first, and end here. Each has a word before its
  /// head, for the Backlog.
  std::uint32_t tallies_end = 0;
  /// Only appended entries follow.
  std::uint32_t end = 0;
  /// Whether any list of the whole network is fed by more than one worker.
  bool any_has_two_feeders = false;

  ListHead& head(std::uint32_t list) { return *reinterpret_cast<ListHead*>(&words[list]); }
  [[nodiscard]] const ListHead& head(std::uint32_t list) const {
    return *reinterpret_cast<const ListHead*>(&words[list]);
  }
  [[nodiscard]] TargetRun targets(std::uint32_t list) const {
    return {list + ListHead::kWords, head(list).local_targets};
  }
  [[nodiscard]] std::uint32_t entry_at(TargetRun run, std::uint32_t index) const {
    return run.first + index * format.words();
  }
  [[nodiscard]] LocalTarget target(std::uint32_t entry) const { return format.read(&words[entry]); }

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
};

}  // namespace oscillon
