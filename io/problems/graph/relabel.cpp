#include "io/problems/graph/relabel.hpp"

#include <fmt/format.h>
#include <tsl/robin_map.h>

#include <algorithm>

#include "io/text/limits.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// Ids often come in strides, which would crowd the table.
struct ScatteredId {
  std::size_t operator()(std::uint32_t id) const {
    const std::uint64_t product = id * 0x9e3779b97f4a7c15;
    return product ^ product >> 32;
  }
};

using NewNumbers = tsl::robin_map<std::uint32_t, std::uint32_t, ScatteredId>;

std::vector<std::string> renumber(ListedGraph& listed, NewNumbers& numbers, const auto& label_of) {
  std::vector<std::string> labels;
  listed.for_each_end([&](std::uint32_t& end) {
    const auto [entry, is_new] = numbers.try_emplace(end, static_cast<std::uint32_t>(labels.size()));
    if (is_new) labels.push_back(label_of(end));
    end = entry->second;
  });
  return labels;
}

void give_labels(ListedGraph& listed, std::vector<std::string> labels) {
  listed.graph.vertices = static_cast<std::uint32_t>(labels.size());
  listed.labels = std::make_shared<const std::vector<std::string>>(std::move(labels));
}

}  // namespace

void label_by_appearance(ListedGraph& listed, const std::function<std::string(std::uint32_t)>& label_of) {
  NewNumbers numbers;
  give_labels(listed, renumber(listed, numbers, label_of));
}

void label_declared_vertices(ListedGraph& listed, bool is_addition, const std::string& file) {
  const auto label_of = [](std::uint32_t vertex) { return std::to_string(vertex + 1); };
  NewNumbers numbers;
  std::vector<std::string> labels = renumber(listed, numbers, label_of);
  if (is_addition) return give_labels(listed, std::move(labels));
  if (const std::size_t unnamed = listed.graph.vertices - labels.size(); unnamed > kMaxUnnamedVertices) {
    throw UserError(file,
                    fmt::format("the header declares {} vertices that have no edge, and under --relabel "
                                "the limit is {}",
                                unnamed, kMaxUnnamedVertices));
  }
  for (std::uint32_t vertex = 0; vertex < listed.graph.vertices; ++vertex) {
    if (!numbers.contains(vertex)) labels.push_back(label_of(vertex));
  }
  give_labels(listed, std::move(labels));
}

void adopt_numbers(ListedGraph& listed, const GraphReading& reading, const std::string& file) {
  listed.for_each_end([&](std::uint32_t& end) {
    const std::string& label = (*listed.labels)[end];
    const std::optional<std::uint32_t> vertex = reading.joined_labels->find(label);
    if (!vertex) throw UserError(file, new_label_cause(label));
    end = *vertex;
  });
  listed.graph.vertices = reading.joins->count;
  listed.labels = reading.joins->labels;
}

std::string new_label_cause(const std::string& label) {
  return fmt::format("the problem has no vertex {}, and --add brings no new ones", in_quotes(label));
}

}  // namespace oscillon
