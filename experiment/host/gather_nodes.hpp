#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "actors/transport/collectives.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

template <class T>
struct OfNode {
  NodeId node;
  T item;
};

/// Gives rank 0 an item for each node below `count`, in order of id and a few at a time, so that it need
/// never hold them all. Every rank calls it together, with those of its own nodes. An error in `take` ends it
/// on all.
template <class T>
void gather_nodes(Transport& transport, std::vector<OfNode<T>> own, NodeId count,
                  const std::function<void(std::span<const T>)>& take) {
  constexpr NodeId kNodesInARound = 1U << 15;
  if (!std::ranges::is_sorted(own, {}, &OfNode<T>::node)) std::ranges::sort(own, {}, &OfNode<T>::node);
  std::string error;
  auto next = own.begin();
  for (NodeId first = 0; first < count; first += kNodesInARound) {
    const auto end = std::ranges::lower_bound(next, own.end(), first + kNodesInARound, {}, &OfNode<T>::node);
    const auto rows = gather_flat<OfNode<T>>(transport, {std::exchange(next, end), end});
    if (!transport.is_root() || !error.empty()) continue;
    error = error_of([&] {
      std::vector<T> items(std::min(kNodesInARound, count - first));
      if (rows.size() != items.size())
        throw UserError("the network is damaged: a node is on no tile, or on two");
      for (const OfNode<T>& row : rows) items.at(row.node - first) = row.item;
      take(items);
    });
  }
  on_root(transport, [&] {
    if (!error.empty()) throw UserError(error);
  });
}

}  // namespace oscillon
