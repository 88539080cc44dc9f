#include "experiment/sweep/manifest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "experiment/sweep/columns.hpp"

namespace oscillon {
namespace {

constexpr int kFormat = 1;

}  // namespace

std::string format_manifest(const SweepPlan& plan) {
  // Sorted, so that fixed options may be moved and respelled.
  std::map<std::string, std::multiset<std::string>> fixed;
  for (const Setting& setting : plan.study.fixed) {
    for (const std::string& argument : setting.arguments) fixed[setting.option.name].insert(argument);
  }
  Json varied = Json::object();
  for (const std::vector<Setting>& values : plan.study.varied) {
    for (const Setting& setting : values) varied[column_of(setting)].push_back(value_of(setting));
  }
  Json files = Json::array();
  for (const auto& [name, file] : plan.files) files.push_back(Json::array({name, file.fingerprint}));
  return json_text({{"format", kFormat},
                    {"inputs", plan.inputs},
                    {"seeds", plan.study.seeds},
                    {"fixed", fixed},
                    {"varied", varied},
                    {"files", files},
                    {"runs", plan.runs()}},
                   1) +
         '\n';
}

std::string manifest_difference(const SweepPlan& plan, const std::string& stored) {
  const Json theirs = Json::parse(stored, nullptr, false);
  const Json ours = Json::parse(format_manifest(plan));
  const auto differs = [&](const char* key) {
    return !theirs.contains(key) || theirs.at(key) != ours.at(key);
  };
  if (differs("format")) return "a description that is damaged or from another version";
  for (const char* key : {"inputs", "seeds"}) {
    if (differs(key)) return fmt::format("other {}", key);
  }
  for (const char* key : {"fixed", "varied"}) {
    if (differs(key)) return fmt::format("other {} options", key);
  }
  if (!differs("files")) return {};
  const Json their_files = theirs.value("files", Json::array());
  const Json& files = ours.at("files");
  const auto changed =
      std::mismatch(files.begin(), files.end(), their_files.begin(), their_files.end()).first;
  return changed == files.end() ? "other files" : "other content in " + changed->front().get<std::string>();
}

}  // namespace oscillon
