#include "router/topology/interconnect.hpp"

#include <numeric>

namespace oscillon {

Interconnect::Interconnect(Member members) : members_(members), homes_(members) {
  std::iota(homes_.begin(), homes_.end(), 0);
}

void Interconnect::add_links_back() {
  const std::size_t count = links_.size();
  for (std::size_t index = 0; index < count; ++index) {
    const Link link = links_[index];
    links_.push_back({link.to, link.from, link.level});
  }
}

}  // namespace oscillon
