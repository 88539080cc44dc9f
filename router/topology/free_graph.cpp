#include <algorithm>
#include <stdexcept>

#include "router/topology/interconnect.hpp"

namespace oscillon {
namespace {

/// Router m has member m. It knows no route but that from a router to its own member.
class FreeGraph final : public Interconnect {
 public:
  FreeGraph(Member members, std::span<const RouterPair> edges) : Interconnect(members) {
    for (Member member = 0; member < members; ++member) {
      homes_.push_back(member);
      links_.push_back({member, members + member, 0});
    }
    add_links_back();
    for (const auto& [one, other] : edges) {
      links_.push_back({members + one, members + other, 1});
      links_.push_back({members + other, members + one, 1});
    }
    std::ranges::sort(std::span(links_).subspan(std::size_t{2} * members), {},
                      [](const Link& link) { return std::pair(link.from, link.to); });
    traits_ = {.gateway = members,
               .levels = 2,
               .most_hops = members + 1,
               .is_direct = true,
               .has_fixed_routes = false};
  }

  [[nodiscard]] LinkId last_link(Member to) const override { return members_ + to; }
  [[nodiscard]] LinkId next_link(Station router, Member /*to*/) const override {
    return last_link(homes_[router]);
  }
  [[nodiscard]] LinkId previous_link(Station /*router*/, Member /*from*/) const override {
    throw std::logic_error("the routes of a free graph can only be followed forward");
  }
  void find_partings(Station /*router*/, std::vector<RoutePlace>& /*partings*/) const override {}
  [[nodiscard]] Position position_of(Station station) const override {
    return {homes_[station], station < members_ ? 0U : 1U};
  }
};

}  // namespace

std::unique_ptr<Interconnect> make_free_graph(std::uint32_t members, std::span<const RouterPair> edges) {
  return std::make_unique<FreeGraph>(members, edges);
}

}  // namespace oscillon
