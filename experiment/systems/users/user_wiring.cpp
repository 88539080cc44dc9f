#include "experiment/systems/users/user_wiring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/core/demangle.hpp>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using RuleList = std::span<const detail::RuleFacts>;

std::string name_of(const std::type_info& rule) {
  return boost::core::demangle(rule.name());
}

RuleIndex index_in(RuleList rules, const std::type_info& rule) {
  const auto found = std::ranges::find_if(rules, [&](const auto& facts) { return *facts.type == rule; });
  if (found == rules.end()) throw UserError(fmt::format("{} is not among its rules", name_of(rule)));
  return static_cast<RuleIndex>(found - rules.begin());
}

void check_shape(const std::type_info& rule, api::Shape shape) {
  if (std::max({shape.inputs, shape.outputs, shape.cells}) <= kMaxPort) return;
  throw UserError(fmt::format("a node of {} has more than the limit of {} inputs, outputs or cells",
                              name_of(rule), kMaxPort));
}

class Counter final : public api::Wiring {
 public:
  /// It lists the inputs too, unless that is null.
  Counter(RuleList rules, std::vector<NodeInputs>* inputs) : rules_(rules), inputs_(inputs) {}

  void connect(NodeId /*from*/, Port /*output*/, NodeId /*to*/, Port /*input*/) override { ++size_.targets; }

  [[nodiscard]] NetworkSize size() const { return size_; }

 private:
  NodeId add_node(const std::type_info& rule, api::Shape shape, const Start& /*start*/) override {
    check_shape(rule, shape);
    size_.outlets += shape.outputs;
    size_.lists += shape.outputs;
    const RuleIndex index = index_in(rules_, rule);
    size_.memory_words += rules_[index].memory_words(shape.cells);
    if (inputs_ != nullptr) inputs_->push_back({index, static_cast<Port>(shape.inputs)});
    return static_cast<NodeId>(size_.nodes++);
  }

  RuleList rules_;
  std::vector<NodeInputs>* inputs_;
  NetworkSize size_{};
};

/// Gives each output an outlet and a list of its own, both with the same number.
class Builder final : public api::Wiring {
 public:
  Builder(RuleList rules, NodeId variables) : rules_(rules) { network_.variables = variables; }

  void connect(NodeId from, Port output, NodeId to, Port input) override {
    const auto refuse = [&](const std::string& cause) {
      throw UserError(fmt::format("connect({}, {}, {}, {}): {}", from, output, to, input, cause));
    };
    const auto require_port = [&](NodeId node, const char* kind, Port port, std::size_t count) {
      if (port >= 1 && port <= count) return;
      refuse(fmt::format("{} has no {} {}; it has {}, counted from 1", describe(node), kind, port, count));
    };
    if (const NodeId last = std::max(from, to); last >= network_.size())
      refuse(fmt::format("there is no node {}; {} have been added, counted from 0", last, network_.size()));
    require_port(from, "output", output, network_.outlets[from].size());
    require_port(to, "input", input, inputs_[to]);
    wires_.push_back({network_.outlets[from][output - 1], {to, input}});
  }

  Network finish() && {
    if (network_.size() < network_.variables) {
      throw UserError(fmt::format("the problem has {} variables, but only {} nodes were added",
                                  network_.variables, network_.size()));
    }
    network_.lists = Jagged<Target>::grouped(network_.outlets.items.size(), [&](auto append) {
      for (const Wire& wire : wires_) append(wire.list, wire.target);
    });
    network_.neighbour_lists = network_.lists.size();
    for (NodeId node = 0; node < network_.size(); ++node) {
      for (Port output = 1; output <= network_.outlets[node].size(); ++output) sort_targets(node, output);
    }
    return std::move(network_);
  }

 private:
  struct Wire {
    ListId list;
    Target target;
  };

  NodeId add_node(const std::type_info& rule, api::Shape shape, const Start& start) override {
    const NodeId node = network_.size();
    const RuleIndex index = index_in(rules_, rule);
    check_shape(rule, shape);
    if (const bool is_variable = node < network_.variables; rules_[index].is_variable != is_variable) {
      throw UserError(fmt::format(
          "node {} {} one of the {} variables, which come first, but its rule {} has {} value()", node,
          is_variable ? "is" : "is not", network_.variables, name_of(rule), is_variable ? "no" : "a"));
    }
    if (start.cell_count > shape.cells) {
      throw UserError(fmt::format("node {} ({}) has {} cells, but is given {}", node, name_of(rule),
                                  shape.cells, start.cell_count));
    }
    const std::size_t first_cell = detail::kState + detail::words_of(start.state.size());
    settings_.assign(first_cell + detail::words_of(start.cells.size()), 0);
    settings_[detail::kOutputs] = static_cast<Word>(shape.outputs);
    settings_[detail::kCells] = static_cast<Word>(shape.cells);
    settings_[detail::kLayout] = rules_[index].layout;
    const auto bytes = std::as_writable_bytes(std::span(settings_));
    std::ranges::copy(start.state, bytes.begin() + detail::kState * sizeof(Word));
    std::ranges::copy(start.cells, bytes.subspan(first_cell * sizeof(Word)).begin());

    std::vector<ListId>& lists = network_.outlets.items;
    for (std::size_t output = 0; output < shape.outputs; ++output)
      lists.push_back(static_cast<ListId>(lists.size()));
    network_.end_node(index, settings_);
    inputs_.push_back(static_cast<Port>(shape.inputs));
    return node;
  }

  void sort_targets(NodeId node, Port output) {
    const std::span<Target> targets = network_.lists[network_.outlets[node][output - 1]];
    std::ranges::sort(targets, {}, &Target::node);
    if (const auto twice = std::ranges::adjacent_find(targets, {}, &Target::node); twice != targets.end()) {
      throw UserError(fmt::format("output {} of {} is connected to {} twice", output, describe(node),
                                  describe(twice->node)));
    }
  }

  [[nodiscard]] std::string describe(NodeId node) const {
    return fmt::format("node {} ({})", node, name_of(*rules_[network_.rules[node]].type));
  }

  RuleList rules_;
  Network network_;
  std::vector<Port> inputs_;
  std::vector<Wire> wires_;
  /// Those of the node being added.
  std::vector<Word> settings_;
};

}  // namespace

NetworkSize measure_wiring(const UserWiring& wiring) {
  Counter counter(wiring.rules, nullptr);
  wiring.run(counter);
  return counter.size();
}

std::vector<NodeInputs> inputs_by_node(const UserWiring& wiring) {
  std::vector<NodeInputs> inputs;
  Counter counter(wiring.rules, &inputs);
  wiring.run(counter);
  return inputs;
}

Network build_wiring(const UserWiring& wiring) {
  Builder builder(wiring.rules, wiring.variables);
  wiring.run(builder);
  return std::move(builder).finish();
}

}  // namespace oscillon
