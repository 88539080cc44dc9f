#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "actors/transport/transport.hpp"
#include "actors/virtual/kernel/shard.hpp"
#include "router/switching/route_walker.hpp"

namespace oscillon {

/// Works out where a rank's outlets lead, and from that what the fabric has carried for them.
///
/// With no queues and no lossy links, all of an outlet's events take the same links. So the kernel only
/// counts them, and each route is walked when the figures are wanted. Every rank calls these together.
class FabricAudit {
 public:
  FabricAudit(const Model& model, std::span<const std::unique_ptr<Shard>> shards, Transport& transport);

  /// For a model whose fabric has to see each event. `bounds` shares the tiles among all workers.
  void open_gateways(std::span<const TileId> bounds);
  /// Takes what the outlets' counters could not hold.
  void collect_spills();
  SparseTally tally(bool with_tables);

 private:
  /// Appends some of a thread's feeds, and returns whether it has more.
  using FeedSource = std::function<bool(std::size_t thread, std::vector<Feed>&)>;
  using FeedUser = std::function<void(std::size_t thread, const Feed&, std::span<const Destination>)>;

  void for_all_outlets(bool with_idle, const FeedUser& use);
  void follow(const FeedSource& source, const FeedUser& use);
  std::vector<Bytes> ask_other_workers(const std::vector<std::vector<Feed>>& feeds);

  const Model& model_;
  std::span<const std::unique_ptr<Shard>> shards_;
  Transport& transport_;
  RouteWalker walker_;
};

}  // namespace oscillon
