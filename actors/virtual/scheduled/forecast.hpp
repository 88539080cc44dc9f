#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <utility>

#include "actors/virtual/scheduled/pace.hpp"

namespace oscillon {

/// Things to fetch. What does not fit is simply not fetched.
template <class Lead>
class Leads {
 public:
  void add(Lead lead, std::size_t count = 1) {
    items_[size_] = lead;
    size_ = std::min(size_ + count, items_.size() - 1);
  }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  /// They last until the next is added.
  std::span<const Lead> take() { return {items_.data(), std::exchange(size_, 0)}; }

 private:
  std::array<Lead, 1024> items_{};
  std::size_t size_ = 0;
};

struct ExpectedEmission {
  std::uint32_t list;
  TileAddress tile;
  std::uint16_t code;
  bool is_repeat;
};

/// Tells the Scout what nodes are likely to emit, and fetches those lists. It either expects a node to say
/// what it said last, or tries its rule on a copy of its memory.
template <class Rules>
class Forecast {
 public:
  Forecast(ShardTables& tables, const Rules& rules) : tables_(tables), rules_(rules) {}

  template <class R>
  void expect_the_same(const R& rule, const NodeHead& node) {
    Listener<R>{*this, rule, node}.emit(node.notes<Pace>().last_port);
  }

  void try_tick(std::uint32_t offset) {
    try_rule(offset, [](const auto& rule, auto memory, auto& out) { rule.tick(memory, out); });
  }
  void try_input(LocalTarget input) {
    if (!Rules::is_active(tables_.node_at(input.node).rule)) return;
    try_rule(input.node,
             [&]<class R>(const R& rule, [[maybe_unused]] auto memory, [[maybe_unused]] auto& out) {
               if constexpr (Active<R>) rule.receive(memory, input.port, out);
             });
  }

  [[nodiscard]] bool has_emissions() const { return !emissions_.empty(); }
  std::span<const ExpectedEmission> take_emissions() { return emissions_.take(); }

  void fetch_list(std::uint32_t list) const {
    tables_.lists.prefetch(list);
    tables_.lists.prefetch(list + kLineWords / 2);
  }

 private:
  template <class R>
  struct Listener {
    using IsGuess = void;

    Forecast& forecast;
    const R& rule;
    const NodeHead& node;

    void emit(Port port) {
      // Whether a node emits cannot be predicted, so silence takes the same path, with its lead dropped.
      const std::uint32_t emits = port != 0 ? 1 : 0;
      const Route route = rule.route(port | (1 - emits));
      // A silent node may have no outlet at all, and reads its own head instead.
      const std::size_t words_back = emits * (std::size_t{route.outlet} + 1);
      const std::uint32_t list =
          (*(reinterpret_cast<const Word*>(&node) - words_back) & forecast.tables_.list_mask) * emits;
      forecast.fetch_list(list);
      forecast.emissions_.add({list, node.tile, route.code, port == node.notes<Pace>().last_port}, emits);
    }
  };

  void try_rule(std::uint32_t offset, const auto& action) {
    const NodeHead& node = tables_.node_at(offset);
    if (node.capped_size == NodeHead::kMaxSize) return;
    rules_.visit(node.rule, [&]<class R>(const R& rule) {
      copy_memory(node.memory(), node.capped_size);
      Listener<R> out{*this, rule, node};
      action(rule, typename R::Node(copy_.data()), out);
    });
  }

  /// Small memories are the rule, and a call to memcpy would cost more than trying them.
  void copy_memory(const Word* memory, std::uint32_t size) {
#pragma GCC unroll 4
    for (std::uint32_t word = 0; word < 4; ++word) {
      copy_[word] = memory[word];
      if (word + 1 == size) return;
    }
    std::memcpy(&copy_[4], memory + 4, (size - 4) * sizeof(Word));
  }

  ShardTables& tables_;
  const Rules& rules_;
  std::array<Word, NodeHead::kMaxSize> copy_{};
  Leads<ExpectedEmission> emissions_;
};

}  // namespace oscillon
