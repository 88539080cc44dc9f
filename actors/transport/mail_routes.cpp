#include "actors/transport/mail_routes.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace oscillon {
namespace {

/// Relayed mail is copied and sent twice, so it must save this share of the messages that it replaces.
constexpr double kLeastSaving = 0.3;
constexpr std::uint32_t kNoRelay = Partner::kMostPatience + 1;

/// The ranks in rows, of which the last may be short.
struct RankGrid {
  Rank ranks;
  Rank columns = static_cast<Rank>(std::ceil(std::sqrt(ranks)));
  Rank rows = (ranks + columns - 1) / columns;

  [[nodiscard]] Rank row_of(Rank rank) const { return rank / columns; }
  /// The rank in this row that passes on the sender's mail.
  [[nodiscard]] Rank relay(Rank sender, Rank row) const {
    return row * columns + sender % columns % std::min(columns, ranks - row * columns);
  }
};

/// The least patience for which mail is relayed: the one that takes the fewest messages over all ranks.
std::uint32_t choose_patience_to_relay(Transport& transport, std::span<const Partner> partners,
                                       RankGrid grid) {
  std::array<std::int64_t, kNoRelay> pairs{};
  for (const Partner partner : partners) ++pairs.at(partner.patience);
  transport.reduce(pairs, Reduction::kSum);
  const double legs = static_cast<double>(grid.ranks) * (grid.rows + grid.columns - 2);
  std::uint32_t chosen = kNoRelay;
  double replaced = 0;
  double most_saved = 0;
  for (std::uint32_t patience = Partner::kMostPatience; patience >= 3; --patience) {
    replaced += static_cast<double>(pairs[patience]) / (patience - 1);
    const double saved = replaced - legs / (patience - 2);
    if (saved <= std::max(most_saved, kLeastSaving * replaced)) continue;
    most_saved = saved;
    chosen = patience;
  }
  return chosen;
}

void plan_legs(MailRoutes& routes, Rank own, RankGrid grid, std::span<const Rank> relayed) {
  const Rank own_row = grid.row_of(own);
  const auto those = [&](const auto& condition) {
    std::vector<Rank> chosen;
    std::ranges::copy_if(relayed, std::back_inserter(chosen), condition);
    return chosen;
  };
  for (Rank other = 0; other < grid.ranks; ++other) {
    const Rank row = grid.row_of(other);
    if (row == own_row) {
      if (other != own) routes.row.push_back({other, those([&](Rank rank) { return rank == other; })});
      continue;
    }
    if (grid.relay(other, own_row) == own) routes.from_column.push_back(other);
    if (grid.relay(own, row) == other)
      routes.to_column.push_back({other, those([&](Rank rank) { return grid.row_of(rank) == row; })});
  }
}

}  // namespace

MailRoutes plan_mail_routes(Transport& transport, std::span<const Partner> partners) {
  const RankGrid grid{transport.size()};
  const std::uint32_t patience_to_relay = choose_patience_to_relay(transport, partners, grid);
  MailRoutes routes;
  std::vector<Rank> relayed;
  std::vector<Bytes> periods(transport.size());
  for (const auto [rank, patience] : partners) {
    // Within a row, mail takes one leg, and rides with what is passed on.
    const bool saves_a_leg =
        patience_to_relay != kNoRelay && grid.row_of(rank) == grid.row_of(transport.rank());
    if (patience + (saves_a_leg ? 1 : 0) >= patience_to_relay) {
      relayed.push_back(rank);
      continue;
    }
    routes.to.push_back({rank, patience - 1});
    append_flat<std::uint32_t>(periods[rank], {&routes.to.back().period, 1});
  }
  periods = transport.all_to_all(std::move(periods));
  for (Rank rank = 0; rank < transport.size(); ++rank) {
    if (!periods[rank].empty()) routes.from.push_back({rank, read_flat<std::uint32_t>(periods[rank])});
  }
  if (patience_to_relay != kNoRelay) {
    routes.relay_period = patience_to_relay - 2;
    plan_legs(routes, transport.rank(), grid, relayed);
  }
  return routes;
}

}  // namespace oscillon
