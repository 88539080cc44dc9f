#include "actors/virtual/fabric_audit.hpp"

#include <tsl/robin_map.h>
#include <tsl/robin_set.h>

#include <algorithm>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "actors/virtual/kernel/outlet_walk.hpp"

namespace oscillon {
namespace {

/// Keeps the messages small beside the network.
constexpr std::size_t kFeedsInARound = 1U << 14;
/// A longer list is looked at once in a round, however many outlets share it.
constexpr std::uint32_t kLongestPlainList = 64;
constexpr std::size_t kFeedsFetchedAhead = 16;

struct ListQuery {
  std::uint32_t thread;
  std::uint32_t list;
};

void append_answer(std::string_view& answers, std::vector<Destination>& destinations) {
  const std::size_t size = read_flat<std::uint32_t>(answers) * sizeof(Destination);
  append_from_bytes(destinations, answers.substr(sizeof(std::uint32_t), size));
  answers.remove_prefix(sizeof(std::uint32_t) + size);
}

}  // namespace

FabricAudit::FabricAudit(const Model& model, std::span<const std::unique_ptr<Shard>> shards,
                         Transport& transport)
    : model_(model), shards_(shards), transport_(transport), walker_(model.flights) {}

void FabricAudit::open_gateways(std::span<const TileId> bounds) {
  std::vector<Routes> routes;
  for (const auto& shard : shards_) routes.emplace_back(shard->tables().lists.words.size());
  for_all_outlets(true, [&](std::size_t thread, const Feed& feed, std::span<const Destination> destinations) {
    routes[thread].add(feed.list, destinations);
  });
  for (std::size_t thread = 0; thread < shards_.size(); ++thread) {
    auto gateway = std::make_unique<Gateway>(Gateway{std::move(routes[thread]), {}, {}});
    if (model_.flights.map().is_rate_limited()) {
      const auto worker = static_cast<WorkerId>(transport_.rank() * shards_.size() + thread);
      gateway->routers.emplace(model_.flights, std::vector(bounds.begin(), bounds.end()), worker);
    } else {
      gateway->walker.emplace(model_.flights);
    }
    shards_[thread]->open_gateway(std::move(gateway));
  }
}

void FabricAudit::collect_spills() {
  const auto has_spills = [](const auto& shard) { return !shard->tables().spills.empty(); };
  if (!on_any_rank(transport_, std::ranges::any_of(shards_, has_spills))) return;
  follow(
      [&](std::size_t thread, std::vector<Feed>& feeds) {
        std::vector<Feed>& spills = shards_[thread]->tables().spills;
        for (; !spills.empty() && feeds.size() < kFeedsInARound; spills.pop_back())
          feeds.push_back(spills.back());
        return !spills.empty();
      },
      [&](std::size_t /*thread*/, const Feed& feed, std::span<const Destination> destinations) {
        walker_.count(feed.tile, destinations, feed.events, false);
      });
}

SparseTally FabricAudit::tally(bool with_tables) {
  if (model_.flights.map().links().empty()) return {};
  collect_spills();
  walker_.forget_tables();
  for_all_outlets(with_tables,
                  [&](std::size_t /*thread*/, const Feed& feed, std::span<const Destination> destinations) {
                    walker_.count(feed.tile, destinations, feed.events, with_tables);
                  });
  SparseTally tally = walker_.tally();
  for (const auto& shard : shards_) tally += shard->gateway_tally();
  return tally;
}

void FabricAudit::for_all_outlets(bool with_idle, const FeedUser& use) {
  std::vector<OutletWalk> walks;
  walks.reserve(shards_.size());
  for (const auto& shard : shards_) walks.emplace_back(shard->tables());
  const auto take_counts = [&](std::size_t thread, std::vector<Feed>& feeds) {
    const ShardTables& tables = shards_[thread]->tables();
    while (!walks[thread].is_over() && feeds.size() < kFeedsInARound) {
      walks[thread].next_node([&](Word& outlet, std::uint32_t head) {
        const std::uint32_t events = outlet >> std::countr_one(tables.list_mask);
        outlet &= tables.list_mask;
        if (with_idle || events > 0) feeds.push_back(tables.feed_of(outlet, head, events));
      });
    }
    return !walks[thread].is_over();
  };
  follow(take_counts, use);
}

void FabricAudit::follow(const FeedSource& source, const FeedUser& use) {
  std::vector<Destination> scratch;
  std::vector<std::vector<Feed>> feeds(shards_.size());
  for (bool more = true; std::exchange(more, false);) {
    for (std::size_t thread = 0; thread < shards_.size(); ++thread) {
      feeds[thread].clear();
      more = source(thread, feeds[thread]) || more;
    }
    more = on_any_rank(transport_, more);
    const std::vector<Bytes> answers = ask_other_workers(feeds);
    std::vector<std::string_view> unread(answers.begin(), answers.end());
    for (std::size_t thread = 0; thread < shards_.size(); ++thread) {
      const ShardTables& tables = shards_[thread]->tables();
      const std::vector<Feed>& own = feeds[thread];
      tsl::robin_map<std::uint32_t, std::vector<Destination>> long_lists;
      for (std::size_t index = 0; index < own.size(); ++index) {
        tables.lists.prefetch(own[std::min(index + kFeedsFetchedAhead, own.size() - 1)].list);
        const ListHead head = tables.lists.head(own[index].list);
        scratch.clear();
        if (own[index].list == ListTable::kNoList) scratch.push_back({own[index].to, 0, 1});
        auto& destinations = head.all_targets > kLongestPlainList ? long_lists[own[index].list] : scratch;
        if (destinations.empty()) {
          tables.append_destinations(own[index].list, destinations);
          tables.lists.for_each_remote_part(own[index].list, [&](RemoteTargets part) {
            append_answer(unread[part.worker / shards_.size()], destinations);
          });
          if (head.leads_elsewhere()) std::ranges::sort(destinations);
        }
        use(thread, own[index], destinations);
      }
    }
  }
}

/// Returns each rank's answers, in the order of the feeds.
std::vector<Bytes> FabricAudit::ask_other_workers(const std::vector<std::vector<Feed>>& feeds) {
  const auto threads = static_cast<std::uint32_t>(shards_.size());
  if (transport_.size() * threads == 1) return {};
  std::vector<Bytes> messages(transport_.size());
  for (std::uint32_t thread = 0; thread < threads; ++thread) {
    tsl::robin_set<std::uint32_t> long_lists;
    for (const Feed& feed : feeds[thread]) {
      const ListTable& lists = shards_[thread]->tables().lists;
      if (lists.head(feed.list).all_targets > kLongestPlainList && !long_lists.insert(feed.list).second)
        continue;
      lists.for_each_remote_part(feed.list, [&](RemoteTargets part) {
        const ListQuery query{part.worker % threads, part.list};
        append_flat<ListQuery>(messages[part.worker / threads], {&query, 1});
      });
    }
  }
  messages = transport_.all_to_all(std::move(messages));
  std::vector<Destination> destinations;
  for (Bytes& message : messages) {
    Bytes answers;
    for (const auto [thread, list] : from_bytes<ListQuery>(message)) {
      destinations.clear();
      shards_[thread]->tables().append_destinations(list, destinations);
      const auto count = static_cast<std::uint32_t>(destinations.size());
      append_flat<std::uint32_t>(answers, {&count, 1});
      append_flat<Destination>(answers, destinations);
    }
    message = std::move(answers);
  }
  return transport_.all_to_all(std::move(messages));
}

}  // namespace oscillon
