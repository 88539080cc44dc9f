#include "router/topology/interconnect.hpp"

namespace oscillon {
namespace {

/// Every route leads to the arbiter, and over its one link.
class Bus final : public Interconnect {
 public:
  Bus(Member members, bool has_repeater) : Interconnect(members), has_repeater_(has_repeater) {
    const Station arbiter = members;
    homes_.resize(arbiter + (has_repeater ? 2 : 1), 0);
    for (Member member = 0; member < members; ++member) links_.push_back({member, arbiter, 0});
    links_.push_back({arbiter, has_repeater ? arbiter + 1 : kAllTiles, 1});
    for (Member member = 0; has_repeater && member < members; ++member)
      links_.push_back({arbiter + 1, member, 0});
    traits_ = {.gateway = arbiter, .levels = 2, .most_hops = 3};
  }

  [[nodiscard]] LinkId last_link(Member to) const override {
    return shared_link() + (has_repeater_ ? 1 + to : 0);
  }

  [[nodiscard]] LinkId next_link(Station router, Member to) const override {
    // No packet for the outside comes to the repeater.
    return router == traits_.gateway ? shared_link() : last_link(to == kOutside ? 0 : to);
  }

  [[nodiscard]] LinkId previous_link(Station router, Member from) const override {
    return router == traits_.gateway ? from : shared_link();
  }

  void find_partings(Station router, std::vector<RoutePlace>& partings) const override {
    for (Member member = 0; router != traits_.gateway && member < members_; ++member)
      partings.push_back(member);
  }

  [[nodiscard]] Position position_of(Station station) const override {
    return {homes_[station], station < members_ ? 0 : stations() - station};
  }

 private:
  [[nodiscard]] LinkId shared_link() const { return members_; }

  bool has_repeater_;
};

}  // namespace

std::unique_ptr<Interconnect> make_bus(std::uint32_t members, bool members_are_tiles) {
  return std::make_unique<Bus>(members, !members_are_tiles);
}

}  // namespace oscillon
