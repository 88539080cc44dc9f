#include "problems/fixed_values.hpp"

#include "model/network.hpp"

namespace oscillon {

void deafen(Network& network, const FixedValues& fixed) {
  if (fixed.empty()) return;
  const GivenValues values = fixed.by_variable(network.size());
  auto& [starts, targets] = network.lists;
  std::uint32_t kept = 0;
  std::uint32_t next = 0;
  for (std::uint32_t& end : starts) {
    for (; next < end; ++next) {
      if (!values[targets[next].node]) targets[kept++] = targets[next];
    }
    end = kept;
  }
  targets.resize(kept);
}

}  // namespace oscillon
