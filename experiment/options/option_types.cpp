#include "experiment/options/option_types.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "io/fabric/fabric_file.hpp"

namespace oscillon::option_types {
namespace {

std::string as_typed(const Json& value) {
  if (value.is_number_float()) return fmt::to_string(value.get<double>());
  return value.is_string() ? value.get<std::string>() : value.dump();
}

bool accepts(const OptionType& type, Request& request, Text text) {
  try {
    type.parse(request, text);
    return true;
  } catch (const UserError&) {
    return false;
  }
}

void take_parameter(Request& request, Text text) {
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos)
    throw UserError("must be NAME=VALUE; `oscillon systems` lists the names");
  constexpr double kLargest = 1e18;
  const std::string name = text.substr(0, equals);
  const std::string value = text.substr(equals + 1);
  ModelOptions& model = request.model;
  model.params.erase(name);
  model.choices.erase(name);
  if (!value.empty() && std::ranges::all_of(value, [](unsigned char each) { return std::isalpha(each); })) {
    model.choices[name] = value;
  } else {
    model.params[name] = parse_real(value, -kLargest, kLargest);
  }
}

void take_added_file(Request& request, Text text) {
  const std::size_t colon = text.find(':');
  if (colon == 0 || colon == std::string::npos || colon + 1 == text.size())
    throw UserError("must be CYCLE:FILE, as in 500:more.cnf");
  request.model.added_files.push_back(
      {static_cast<Cycle>(parse_whole(text.substr(0, colon), 0, kEndOfTime)), text.substr(colon + 1)});
}

}  // namespace

OptionType single(OptionType type, std::function<void(Request&)> reset) {
  Request scratch;
  const Json unset = type.store(scratch);
  // A default that could not be typed stands for "not given".
  if (!type.form.empty() && !unset.is_null() && accepts(type, scratch, as_typed(unset)))
    type.default_text = as_typed(unset);
  type.load = [type, unset, reset = std::move(reset)](Request& request, const Json& value, Text file) {
    if (value == unset) return reset(request);
    if (accepts(type, request, as_typed(value)) && type.store(request) == value) return;
    throw UserError(file, value.is_string() && unset.is_string()
                              ? "it was made with an option that this version does not know"
                              : "its options are damaged");
  };
  return type;
}

OptionType reading_choice(std::string ModelOptions::*member, const std::vector<std::string>& words) {
  const std::string form = fmt::to_string(fmt::join(words, "|"));
  return {form, [=](Request& request, Text text) {
            if (std::ranges::count(words, text) == 0) throw UserError("must be one of " + form);
            request.model.*member = text;
          }};
}

OptionType of_a_problem(const ProblemOption& option) {
  OptionType type{option.form, [option](Request& request, Text text) {
                    request.model.problem[option.name] =
                        option.is_flag() ? 1 : static_cast<std::uint32_t>(parse_whole(text, 1, option.most));
                  }};
  if (!option.is_part_of_problem) return type;
  type.store = [option](const Request& request) {
    const ProblemOptions& given = request.model.problem;
    if (option.is_flag()) return Json(given.contains(option.name));
    return Json(given.contains(option.name) ? given.at(option.name) : 0);
  };
  return single(std::move(type),
                [name = option.name](Request& request) { request.model.problem.erase(name); });
}

OptionType added_files() {
  OptionType type{.form = "CYCLE:FILE", .parse = take_added_file, .repeats = true};
  type.store = [](const Request& request) {
    Json added = Json::array();
    for (const auto& [cycle, path] : request.model.added_files)
      added.push_back({{"cycle", cycle}, {"file", path}});
    return added;
  };
  type.load = [](Request& request, const Json& stored, Text /*file*/) {
    request.model.added_files.clear();
    for (const Json& added : stored)
      request.model.added_files.push_back(
          {added.at("cycle").get<Cycle>(), added.at("file").get<std::string>()});
  };
  return type;
}

OptionType frequencies() {
  OptionType type{"FILE", [](Request& request, Text text) {
                    if (text.empty()) throw UserError("needs the name of a file");
                    request.model.frequencies_file = text;
                  }};
  // The values go with the name, so that neither a resumed run nor another rank needs the file.
  type.store = [](const Request& request) {
    const ModelOptions& model = request.model;
    Json stored;
    if (!model.frequencies_file.empty() || model.oscillators.frequencies)
      stored["file"] = model.frequencies_file;
    if (model.oscillators.frequencies) stored["values"] = *model.oscillators.frequencies;
    return stored;
  };
  type.load = [](Request& request, const Json& stored, Text file) {
    ModelOptions& model = request.model;
    model.frequencies_file = stored.is_null() ? "" : stored.at("file").get<std::string>();
    model.oscillators.frequencies = nullptr;
    if (stored.is_null()) return;
    auto values = stored.at("values").get<std::vector<double>>();
    if (values.empty() || std::ranges::min(values) <= 0) throw UserError(file, "its options are damaged");
    model.oscillators.frequencies = std::make_shared<const std::vector<double>>(std::move(values));
  };
  return type;
}

OptionType parameters() {
  OptionType type{.form = "NAME=VALUE", .parse = take_parameter, .repeats = true};
  type.store = [](const Request& request) {
    Json all(request.model.params);
    all.update(Json(request.model.choices));
    return all;
  };
  type.load = [](Request& request, const Json& stored, Text /*file*/) {
    ModelOptions& model = request.model;
    model.params.clear();
    model.choices.clear();
    for (const auto& [name, value] : stored.items()) {
      if (value.is_string()) value.get_to(model.choices[name]);
      if (!value.is_string()) value.get_to(model.params[name]);
    }
  };
  return type;
}

OptionType placement() {
  static const std::map<std::string, PlacementMethod> methods{{"partition", PlacementMethod::kPartition},
                                                              {"quick", PlacementMethod::kQuick},
                                                              {"linear", PlacementMethod::kLinear},
                                                              {"random", PlacementMethod::kRandom}};
  // It tells a stored file's name from a method of a later release.
  static const std::string file_mark = "file:";
  const auto take = [](Request& request, Text text, bool is_file) {
    request.model.placement = is_file ? ModelOptions().placement : methods.at(text);
    request.model.placement_file = is_file ? text : "";
  };
  OptionType type{"partition|quick|linear|random|FILE",
                  [=](Request& request, Text text) { take(request, text, !methods.contains(text)); },
                  name_in(methods, ModelOptions().placement)};
  type.store = [](const Request& request) {
    const ModelOptions& model = request.model;
    return Json(model.placement_file.empty() ? name_in(methods, model.placement)
                                             : file_mark + model.placement_file);
  };
  type.load = [=](Request& request, const Json& stored, Text file) {
    const auto text = stored.get<std::string>();
    const bool is_file = text.starts_with(file_mark);
    if (!is_file && !methods.contains(text))
      throw UserError(file, "it was made with an option that this version does not know");
    take(request, text.substr(is_file ? file_mark.size() : 0), is_file);
  };
  return type;
}

OptionType fabric() {
  OptionType type{"NAME|FILE", [](Request& request, Text text) { request.fabric = text; }};
  type.store = [](const Request& request) { return Json(format_fabric(request.model.fabric)); };
  type.load = [](Request& request, const Json& stored, Text file) {
    request.model.fabric = parse_fabric(stored.get<std::string>(), file);
  };
  return type;
}

OptionType fabric_parameters() {
  return {.form = "KEY=VALUE",
          .parse = [](Request& request, Text text) { request.fabric_params.push_back(text); },
          .repeats = true};
}

}  // namespace oscillon::option_types
