#pragma once

#include <span>
#include <string>
#include <vector>

#include "router/topology/fabric_spec.hpp"
#include "router/topology/link.hpp"

namespace oscillon {

StationName name_of(Station station, TileId tiles);

/// Finds links by the names that a fabric file gives their ends.
class LinkFinder {
 public:
  /// The links must outlive it.
  LinkFinder(std::span<const Link> links, TileId tiles, Station stations);

  /// A ring of two has two each way. Refuses if there is none; `key` is the one that names it.
  [[nodiscard]] std::vector<LinkId> find(const NamedLink& named, bool both_ways,
                                         const std::string& key) const;

 private:
  [[nodiscard]] std::span<const LinkId> leaving(Station station) const;

  std::span<const Link> links_;
  TileId tiles_;
  Station stations_;
  /// In order of their ends.
  std::vector<LinkId> sorted_;
};

[[noreturn]] void refuse_at(const Origin& origin, const std::string& cause);

}  // namespace oscillon
