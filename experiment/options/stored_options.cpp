#include "experiment/options/stored_options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/json.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::string key_of(const Option& option) {
  std::string key = option.name;
  std::ranges::replace(key, '-', '_');
  return key;
}

bool is_kept(const Option& option, OptionGroup last) {
  return option.group <= last && option.type.store;
}

Request request_with(const ModelOptions& options) {
  Request request;
  request.model = options;
  return request;
}

/// What an object leaves out, such as a parameter that was not given, agrees with any.
bool agrees(const Json& given, const Json& stored) {
  if (!given.is_object() || !stored.is_object()) return given == stored;
  const auto items = given.items();
  return std::all_of(items.begin(), items.end(),
                     [&](const auto& item) { return stored.value(item.key(), Json()) == item.value(); });
}

void require_agreement(const Option& option, const Request& request, const Json& stored,
                       const std::string& file) {
  // Through text, as the stored value went, which changes a file name that is not UTF-8.
  if (agrees(Json::parse(json_text(option.type.store(request))), stored)) return;
  const std::string objection = option.objection != nullptr ? option.objection(stored) : "";
  if (!objection.empty()) throw UserError(file, objection);
  throw UserError(file,
                  fmt::format("--{} contradicts this file, which was made with {}; leave the option out",
                              option.name, json_text(stored)));
}

}  // namespace

std::string to_json(const ModelOptions& options, OptionGroup last) {
  const Request request = request_with(options);
  Json json;
  for (const Option& option : all_options()) {
    if (is_kept(option, last)) json[key_of(option)] = option.type.store(request);
  }
  return json_text(json);
}

GivenOptions changeable_options() {
  GivenOptions names;
  for (const Option& option : all_options()) {
    if (option.may_change) names.insert(option.name);
  }
  return names;
}

ModelOptions adopt_options(const ModelOptions& options, const GivenOptions& given, const std::string& json,
                           const std::string& file, OptionGroup last) {
  try {
    Request request = request_with(options);
    Json unread = Json::parse(json);
    for (const Option& option : all_options()) {
      if (!is_kept(option, last)) continue;
      const Json stored = unread.value(key_of(option), option.type.store({}));
      unread.erase(key_of(option));
      if (given.contains(option.name)) {
        if (option.may_change) continue;
        require_agreement(option, request, stored, file);
      }
      option.type.load(request, stored, file);
    }
    if (!unread.empty()) throw UserError(file, "it was made with an option that this version does not know");
    return request.model;
  } catch (const Json::exception&) {
    throw UserError(file, "its options are damaged");
  }
}

}  // namespace oscillon
