#include <algorithm>

#include "router/topology/interconnect.hpp"

namespace oscillon {
namespace {

/// A route climbs to the lowest router above both members. The link up from a station has that one's number.
class Tree final : public Interconnect {
 public:
  Tree(Member members, std::uint32_t arity) : Interconnect(members), arity_(arity) {
    for (std::uint64_t span = 1; span < members || rows_.empty(); span *= arity) {
      const auto parent_span = static_cast<std::uint32_t>(std::min<std::uint64_t>(span * arity, members));
      const Row row{static_cast<Station>(links_.size()), static_cast<std::uint32_t>(span), parent_span};
      const Station first_router = stations();
      for (Station station = row.first; station < first_router; ++station) {
        const Station router = first_router + homes_[station] / parent_span;
        if (router == stations()) homes_.push_back(Member{homes_[station]});
        links_.push_back({station, router, static_cast<std::uint16_t>(rows_.size())});
      }
      rows_.push_back(row);
    }
    first_down_ = static_cast<LinkId>(links_.size());
    add_links_back();
    const auto levels = static_cast<std::uint16_t>(rows_.size());
    traits_ = {.gateway = stations() - 1, .levels = levels, .most_hops = 2U * levels};
  }

  [[nodiscard]] LinkId last_link(Member to) const override { return first_down_ + to; }

  [[nodiscard]] LinkId next_link(Station router, Member to) const override {
    const Row& below = row_below(router);
    return to - homes_[router] < below.parent_span ? first_down_ + below.above(to) : router;
  }

  [[nodiscard]] LinkId previous_link(Station router, Member from) const override {
    const Row& below = row_below(router);
    return from - homes_[router] < below.parent_span ? below.above(from) : first_down_ + router;
  }

  void find_partings(Station router, std::vector<RoutePlace>& partings) const override {
    const Row& below = row_below(router);
    for (RoutePlace child = 0; child < below.parent_span; child += below.span)
      partings.push_back(homes_[router] + child);
    partings.push_back(homes_[router] + below.parent_span);
  }

  /// The least subtree.
  [[nodiscard]] Members flooded(Members needed) const override {
    const Member span = std::ranges::find_if(rows_, [&](const Row& below) {
                          return needed.first / below.parent_span == (needed.last - 1) / below.parent_span;
                        })->parent_span;
    const Member first = needed.first / span * span;
    return {first, std::min(first + span, members_)};
  }

  /// The whole subtrees of the highest level that come closest to half.
  [[nodiscard]] Member first_half(Members block) const override {
    const Member count = block.last - block.first;
    std::uint64_t subtree = 1;
    while (subtree * arity_ < count) subtree *= arity_;
    return static_cast<Member>((count + subtree - 1) / (2 * subtree) * subtree);
  }

  [[nodiscard]] Position position_of(Station station) const override {
    return {homes_[station], height_of(station)};
  }

 private:
  /// The stations of one height; the members are the first.
  struct Row {
    Station first;
    /// The members below one of them, and below its router.
    std::uint32_t span;
    std::uint32_t parent_span;

    [[nodiscard]] Station above(Member member) const { return first + member / span; }
  };

  [[nodiscard]] std::uint32_t height_of(Station station) const {
    return station < first_down_ ? links_[station].level : traits_.levels;
  }
  [[nodiscard]] const Row& row_below(Station router) const { return rows_[height_of(router) - 1]; }

  std::uint32_t arity_;
  std::vector<Row> rows_;
  LinkId first_down_ = 0;
};

}  // namespace

std::unique_ptr<Interconnect> make_tree(std::uint32_t members, std::uint32_t arity) {
  return std::make_unique<Tree>(members, arity);
}

}  // namespace oscillon
