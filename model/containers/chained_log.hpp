#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "model/containers/fetch_soon.hpp"

namespace oscillon {

/// A queue whose items are also chained by a key, newest first. The caller keeps the start of each chain in a
/// word of its own. A link to an item that is gone leads nowhere, until the items' numbers come round after
/// 2^32: so either trim() all chains in time, or check each item's key.
template <class Item>
class ChainedLog {
 public:
  using Link = std::uint32_t;
  static constexpr Link kAddedBetweenTrims = 1U << 30;

  [[nodiscard]] std::size_t size() const { return end_ - first_; }
  /// Modulo 2^32.
  [[nodiscard]] Link added() const { return end_; }

  void clear(Link& chain) const { chain = first_ - 1; }
  void trim(Link& chain) const {
    if (chain - first_ >= size()) clear(chain);
  }

  /// Returns the new item, to be filled in.
  Item& add(Link& chain) {
    if (end_ % kChunk == 0) [[unlikely]]
      add_chunk();
    Entry& entry = at(end_);
    fetch_soon(&entry + 8);
    entry.previous = std::exchange(chain, end_++);
    return entry.item;
  }

  /// Drops the oldest items. If `is_old` holds for one, those before it may go unasked.
  void forget(const auto& is_old) {
    for (const Link stride : {Link{64}, Link{1}}) {
      while (size() >= stride && is_old(at(first_ + stride - 1).item)) {
        if (first_ % kChunk + stride >= kChunk) spare_chunks_.push_back(std::move(chunk_of(first_)));
        first_ += stride;
      }
    }
  }

  /// Visits a chain's items until `visit` returns false.
  void follow(Link chain, const auto& visit) const {
    for (Link end = end_; chain - first_ < end - first_ && visit(at(chain).item);)
      end = std::exchange(chain, at(chain).previous);
  }
  /// The same through all items.
  void follow_all(const auto& visit) const {
    for (Link link = end_; link != first_ && visit(at(link - 1).item);) --link;
  }

  /// Fetches the item so far along a chain. Those before it should be in the cache.
  void prefetch(Link chain, int depth) const {
    for (; depth > 0 && chain - first_ < size(); --depth) chain = at(chain).previous;
    if (chain - first_ < size()) fetch_soon(&at(chain));
  }

 private:
  static constexpr Link kChunk = 1024;

  struct Entry {
    Item item;
    Link previous;
  };
  using Chunk = std::unique_ptr<Entry[]>;

  Chunk& chunk_of(Link link) { return ring_[link / kChunk & ring_mask_]; }
  [[nodiscard]] Entry& at(Link link) const { return ring_[link / kChunk & ring_mask_][link % kChunk]; }

  [[gnu::noinline]] void add_chunk() {
    if (chunk_of(end_)) {
      std::vector<Chunk> larger(2 * ring_.size());
      for (Link link = first_ - first_ % kChunk; link != end_; link += kChunk)
        larger[link / kChunk % larger.size()] = std::move(chunk_of(link));
      ring_ = std::move(larger);
      ring_mask_ = ring_.size() - 1;
    }
    if (spare_chunks_.empty()) spare_chunks_.push_back(std::make_unique_for_overwrite<Entry[]>(kChunk));
    chunk_of(end_) = std::move(spare_chunks_.back());
    spare_chunks_.pop_back();
  }

  std::vector<Chunk> ring_ = std::vector<Chunk>(1);
  std::size_t ring_mask_ = 0;
  std::vector<Chunk> spare_chunks_;
  Link first_ = 0;
  Link end_ = 0;
};

}  // namespace oscillon
