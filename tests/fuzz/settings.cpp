// The small readers of settings: fabric files, study files, --fabric-param and lists of nodes.

#include <array>

#include "io/fabric/fabric_file.hpp"
#include "io/study/read_study.hpp"
#include "io/trace/node_filter.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

void check_fabric(const FabricSpec& fabric) {
  require(parse_fabric(format_fabric(fabric), "text") == fabric, "the fabric is read back");
}

void check_fabric_param(const std::string& param) {
  std::optional<FabricSpec> fabric;
  try {
    fabric = with_params({}, {param});
  } catch (const UserError& error) {
    check_refusal(error.what(), "--fabric-param");
  }
  if (fabric) check_fabric(*fabric);
}

void check_study(const std::string& text) {
  static const std::vector<StudyOption> options{{"cycles", "N"},
                                                {"system", "NAME"},
                                                {"keep-going", ""},
                                                {"fabric", "NAME"},
                                                {"add", "CYCLE:FILE", true},
                                                {"param", "KEY=VALUE", true},
                                                {"fabric-param", "KEY=VALUE", true}};
  const auto study =
      read_bytes(text, [](const std::string& path) { return read_study(path, options); }).result;
  if (!study) return;
  std::size_t combinations = 1;
  for (const std::vector<Setting>& values : study->varied) combinations *= values.size();
  require(combinations == study->combinations && combinations >= 1 && combinations <= kMaxStudyCombinations,
          "a study's combinations are counted, and within the limit");
  require(!study->inputs.empty() && !study->seeds.empty(), "a study has runs");
}

void check_node_list(const std::string& text) {
  constexpr NodeId kNodes = 1000;
  static const std::array<std::string, 3> names{"a", "a,b", "x-1"};
  NodeFilter filter;
  try {
    filter = parse_node_list(text, names, kNodes);
  } catch (const UserError&) {
    return;
  }
  require(!filter.ranges.empty() && filter.ranges.back().end <= kNodes, "listed nodes exist");
  require(parse_node_list(to_string(filter), {}, kNodes) == filter, "the list is read back");
}

}  // namespace

void check(const std::string& input) {
  if (const auto fabric =
          read_bytes(input, [](const std::string& path) { return read_fabric(path, {}); }).result) {
    check_fabric(*fabric);
  }
  check_study(input);
  const std::string first_line = input.substr(0, input.find('\n'));
  check_fabric_param(first_line);
  check_node_list(first_line);
}

}  // namespace oscillon::fuzz
