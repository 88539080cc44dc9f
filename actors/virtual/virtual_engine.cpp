#include "actors/virtual/virtual_engine.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "actors/virtual/fabric_audit.hpp"
#include "actors/virtual/kernel/table_builder.hpp"
#include "actors/virtual/link_workers.hpp"
#include "actors/virtual/lookahead.hpp"
#include "actors/virtual/shard_group.hpp"

namespace oscillon {
namespace {

constexpr Cycle kCyclesBetweenSpills = 8;
constexpr Time kMostWindowsBetweenMeetings = 256;

std::span<const TileId> own_bounds(const std::vector<TileId>& bounds, const Transport& transport) {
  const std::size_t threads = (bounds.size() - 1) / transport.size();
  return std::span(bounds).subspan(transport.rank() * threads, threads + 1);
}

struct RankTables {
  std::vector<std::unique_ptr<Shard>> shards;
  /// The others that have targets of this rank's nodes.
  std::vector<Rank> ranks_fed;
};

/// Each thread builds its own, so that Linux puts them in the memory nearest to it.
RankTables build_shards(const Model& model, const KernelFactory& make_kernel, const TileSource& tiles,
                        std::span<const TileId> bounds, Transport& transport, Crew& crew) {
  const auto threads = static_cast<WorkerId>(bounds.size() - 1);
  std::vector<ListCensus> censuses(threads);
  all_or_none(transport, [&] {
    crew.for_each(threads, [&](unsigned thread) {
      censuses[thread] = ListCensus(model, tiles, TileRange{bounds[thread], bounds[thread + 1]});
    });
  });
  link_workers(transport, censuses, model.shape.lists);
  std::vector<bool> is_fed(transport.size());
  for (const ListCensus& census : censuses) {
    for (const ListCensus::Elsewhere& part : census.elsewhere) is_fed[part.worker / threads] = true;
  }
  RankTables own{std::vector<std::unique_ptr<Shard>>(threads), {}};
  for (Rank rank = 0; rank < transport.size(); ++rank) {
    if (is_fed[rank] && rank != transport.rank()) own.ranks_fed.push_back(rank);
  }
  release_freed_memory();
  all_or_none(transport, [&] {
    crew.for_each(threads, [&](unsigned thread) {
      const TileRange range = censuses[thread].tiles;
      Clocks clocks(model.oscillators);
      ShardTables tables = build_tables(model, tiles, std::move(censuses[thread]), clocks);
      own.shards[thread] = std::make_unique<Shard>(
          ShardState(model, range, threads * transport.size(), std::move(tables), std::move(clocks)),
          make_kernel);
    });
  });
  return own;
}

class VirtualEngine final : public Engine {
 public:
  VirtualEngine(const Model& model, RankTables tables, const std::vector<TileId>& bounds,
                Transport& transport, Crew& crew)
      : model_(model),
        transport_(transport),
        crew_(crew),
        shards_(std::move(tables.shards)),
        ranks_fed_(std::move(tables.ranks_fed)),
        audit_(model, shards_, transport),
        cadence_(agree_on_cadence(transport, model.flights, bounds, ranks_fed_)) {
    if (model.fabric_sees_each_event()) audit_.open_gateways(bounds);
    group_.emplace(shards_, least_lookahead(model.flights, own_bounds(bounds, transport)), transport, crew,
                   cadence_.partners);
  }

  [[nodiscard]] std::vector<NodeId> variables() const override {
    std::vector<NodeId> ids;
    for (const auto& shard : shards_) std::ranges::copy(shard->variables(), std::back_inserter(ids));
    return ids;
  }

  void start(std::span<const Value> values) override {
    for (const auto& shard : shards_) values = values.subspan(shard->start(values));
    exchange_announcements(shards_, transport_, crew_, ranks_fed_);
    begin();
  }

  void restore(Cycle cycle, const std::function<TileState(TileId)>& state_of) override {
    cycle_ = cycle;
    group_->set_time(cycle * model_.oscillators.cycle());
    for (const auto& shard : shards_) shard->restore(cycle * model_.oscillators.cycle(), state_of);
    begin();
  }

  void run_cycle(const CycleOrders& orders, CycleLog& log) override {
    log.clear();
    log.changes.resize(shards_.size());
    for (std::size_t thread = 0; thread < shards_.size(); ++thread)
      shards_[thread]->begin_cycle(cycle_, orders, std::move(log.changes[thread]));
    const Time start = cycle_++ * model_.oscillators.cycle();
    const Time end = start + model_.oscillators.cycle();
    if (transport_.size() == 1) {
      advance(start, end, orders, log);
      group_->settle();
    } else {
      advance_with_other_ranks(start, end, orders, log);
    }

    for (std::size_t thread = 0; thread < shards_.size(); ++thread)
      shards_[thread]->hand_over(log, log.changes[thread]);
    sort_records(log.emissions);
    std::ranges::sort(log.packets);
    if (cycle_ % kCyclesBetweenSpills == 0 && shards_.front()->tables().count_unit != 0)
      audit_.collect_spills();
  }

  [[nodiscard]] EventCounts counts() const override {
    EventCounts counts;
    for (const auto& shard : shards_) counts += shard->counts();
    return counts;
  }

  [[nodiscard]] std::uint64_t delivered_roughly() const override {
    std::uint64_t delivered = 0;
    for (const auto& shard : shards_) delivered += shard->delivered_roughly();
    return delivered;
  }

  SparseTally fabric_tally(bool with_tables) override { return audit_.tally(with_tables); }

  [[nodiscard]] std::uint64_t events_to_other_ranks() const override {
    return group_->post().bytes_to_other_ranks() / sizeof(Packet);
  }

  void save(const std::function<void(TileId, const TileState&)>& keep) override {
    for (const auto& shard : shards_) shard->save(keep);
  }

  std::vector<NodePhase> phases(const std::function<bool(NodeId)>& is_wanted) override {
    std::vector<NodePhase> phases;
    for (const auto& shard : shards_) shard->add_phases(is_wanted, phases);
    return phases;
  }

 private:
  void begin() {
    crew_.for_each(static_cast<unsigned>(shards_.size()),
                   [this](unsigned thread) { shards_[thread]->begin(); });
  }

  /// In slices, if packets are handed over as it goes.
  void advance(Time now, Time until, const CycleOrders& orders, CycleLog& log) {
    if (!orders.log_packets || !orders.take_packets) return group_->advance(until);
    do {
      const Time length = std::min(until - now, packet_slice_);
      group_->advance(now += length);
      const std::size_t held = log.packets.size();
      for (const auto& shard : shards_) shard->hand_over_packets(log);
      const std::size_t logged = log.packets.size() - held;
      if (logged > CycleLog::kPacketsHeld) packet_slice_ = std::max<Time>(1, length / 2);
      if (logged < CycleLog::kPacketsHeld / 4 && length == packet_slice_) packet_slice_ *= 2;
      log.release_packets(now, orders.take_packets);
    } while (now < until);
  }

  /// All mail is delivered at the end of a cycle, and before a meeting.
  void advance_with_other_ranks(Time now, Time end, const CycleOrders& orders, CycleLog& log) {
    while (now < end) {
      if (windows_to_meeting_ == 0) now = meet(now);
      const Time from = std::min(end, now);
      now = std::min(end, now + cadence_.window);
      advance(from, now, orders, log);
      if (--windows_to_meeting_ > 0 && now < end && !cadence_.must_flush) {
        group_->post().beat();
      } else {
        group_->post().flush();
        group_->settle();
      }
    }
  }

  /// Returns the time of the next step on any rank. Meetings are frequent only while they save windows.
  Time meet(Time now) {
    const Time next = std::max(now, reduced(transport_, group_->next_step_time(), Reduction::kLeast));
    const bool pays = (next - now) / 2 >= cadence_.window;
    windows_between_meetings_ =
        pays ? 1 : std::min(2 * windows_between_meetings_, kMostWindowsBetweenMeetings);
    windows_to_meeting_ = windows_between_meetings_;
    return next;
  }

  const Model& model_;
  Transport& transport_;
  Crew& crew_;
  std::vector<std::unique_ptr<Shard>> shards_;
  std::vector<Rank> ranks_fed_;
  FabricAudit audit_;
  Cadence cadence_;
  /// It comes after the gateways, which may have the outboxes.
  std::optional<ShardGroup> group_;
  Cycle cycle_ = 0;
  Time packet_slice_ = 1;
  Time windows_between_meetings_ = kMostWindowsBetweenMeetings;
  Time windows_to_meeting_ = kMostWindowsBetweenMeetings;
};

}  // namespace

unsigned working_threads(const std::vector<TileId>& bounds, const Transport& transport) {
  const std::span<const TileId> own = own_bounds(bounds, transport);
  return std::max(1U, static_cast<unsigned>(std::ranges::lower_bound(own, own.back()) - own.begin()));
}

std::unique_ptr<Engine> make_virtual_engine(const Model& model, const KernelFactory& make_kernel,
                                            const TileSource& tiles, const std::vector<TileId>& bounds,
                                            Transport& transport, Crew& crew) {
  return std::make_unique<VirtualEngine>(
      model, build_shards(model, make_kernel, tiles, own_bounds(bounds, transport), transport, crew), bounds,
      transport, crew);
}

}  // namespace oscillon
