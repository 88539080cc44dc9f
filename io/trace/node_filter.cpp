#include "io/trace/node_filter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::optional<NodeRange> find_name(std::string_view name, std::span<const std::string> names) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) return std::nullopt;
  const auto id = static_cast<NodeId>(found - names.begin());
  return NodeRange{id, id + 1};
}

NodeRange parse_item(std::string_view item, std::span<const std::string> names, NodeId node_count) {
  if (const auto named = find_name(item, names)) return *named;
  const auto parse_id = [&](std::string_view digits) {
    NodeId id = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), id);
    if (error == std::errc::invalid_argument || end != digits.data() + digits.size()) {
      throw UserError(fmt::format("in the list of nodes, \"{}\" is not {}an id from 0 or a range such as 0-9",
                                  item, names.empty() ? "" : "a node's name, "));
    }
    if (error != std::errc() || id >= node_count) {
      throw UserError(
          fmt::format("there is no node {}: the network has {}, with ids from 0", digits, node_count));
    }
    return id;
  };
  const auto dash = item.find('-');
  const NodeId first = parse_id(trimmed(item.substr(0, dash)));
  const NodeId last = dash == std::string_view::npos ? first : parse_id(trimmed(item.substr(dash + 1)));
  if (last < first) throw UserError(fmt::format("in the list of nodes, the range {} runs backwards", item));
  return {first, last + 1};
}

}  // namespace

NodeFilter parse_node_list(std::string_view text, std::span<const std::string> names, NodeId node_count) {
  // A name with a comma or an outer space in it can be given alone.
  if (const auto named = find_name(text, names)) return {{*named}};
  std::vector<NodeRange> ranges;
  for (std::size_t first = 0; first <= text.size();) {
    const std::size_t comma = std::min(text.find(',', first), text.size());
    ranges.push_back(parse_item(trimmed(text.substr(first, comma - first)), names, node_count));
    first = comma + 1;
  }
  std::ranges::sort(ranges, {}, &NodeRange::first);
  NodeFilter filter;
  for (const NodeRange range : ranges) {
    if (filter.ranges.empty() || filter.ranges.back().end < range.first) filter.ranges.push_back(range);
    filter.ranges.back().end = std::max(filter.ranges.back().end, range.end);
  }
  return filter;
}

std::string to_string(const NodeFilter& filter) {
  std::string text;
  for (const NodeRange range : filter.ranges) {
    text += fmt::format("{}{}", text.empty() ? "" : ",", range.first);
    if (range.end > range.first + 1) text += fmt::format("-{}", range.end - 1);
  }
  return text.empty() ? "all" : text;
}

std::string describe(const NodeFilter& filter) {
  if (filter.ranges.empty()) return "all nodes";
  const bool is_one = filter.ranges.back().end == filter.ranges.front().first + 1;
  return (is_one ? "node " : "nodes ") + to_string(filter);
}

std::optional<NodeFilter> common_nodes(const NodeFilter& left, const NodeFilter& right) {
  if (left.ranges.empty()) return right;
  if (right.ranges.empty()) return left;
  NodeFilter common;
  for (auto a = left.ranges.begin(), b = right.ranges.begin();
       a != left.ranges.end() && b != right.ranges.end();) {
    const NodeRange overlap{std::max(a->first, b->first), std::min(a->end, b->end)};
    if (overlap.first < overlap.end) common.ranges.push_back(overlap);
    ++(a->end < b->end ? a : b);
  }
  if (common.ranges.empty()) return std::nullopt;
  return common;
}

}  // namespace oscillon
