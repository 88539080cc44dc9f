#pragma once

#include <fmt/format.h>

#include <type_traits>

#include "experiment/options/option_table.hpp"
#include "io/text/json.hpp"
#include "io/text/parse_number.hpp"
#include "model/reporting/error.hpp"
#include "problems/kind.hpp"

// The types that the rows of the table of options are made of. Each takes the member that holds the value.

namespace oscillon::option_types {

using Text = const std::string&;

template <class Part>
auto& part_of(auto& request) {
  if constexpr (std::is_same_v<Part, ModelOptions>) return request.model;
  if constexpr (std::is_same_v<Part, OscillatorOptions>) return request.model.oscillators;
  if constexpr (std::is_same_v<Part, HostOptions>) return request.host;
  if constexpr (std::is_same_v<Part, TraceOptions>) return request.host.trace;
}

template <class T>
struct WithoutOptional {
  using Type = T;
};
template <class T>
struct WithoutOptional<std::optional<T>> {
  using Type = T;
};

/// Completes a type that has `parse` and `store` for one value, which `reset` takes back to its default. What
/// a file holds then goes through the same checks as what a user types.
OptionType single(OptionType type, std::function<void(Request&)> reset);

/// `parse` makes a value of text, and `show` makes JSON of a value.
template <class Part, class T>
OptionType field(T Part::*member, std::string form, auto parse, auto show) {
  using Plain = typename WithoutOptional<T>::Type;
  OptionType type{std::move(form), [=](Request& request, Text text) {
                    part_of<Part>(request).*member = static_cast<Plain>(parse(text));
                  }};
  type.store = [=](const Request& request) {
    const std::optional<Plain> value = part_of<Part>(request).*member;
    return value ? Json(show(*value)) : Json();
  };
  return single(std::move(type), [=](Request& request) { part_of<Part>(request).*member = Part().*member; });
}

OptionType flag(auto member) {
  return field(
      member, "", [](Text /*text*/) { return true; }, std::identity());
}

OptionType text(auto member, std::string form) {
  return field(member, std::move(form), std::identity(), std::identity());
}

OptionType whole(auto member, std::string form, std::uint64_t least, std::uint64_t most) {
  return field(
      member, std::move(form), [=](Text text) { return parse_whole(text, least, most); }, std::identity());
}

OptionType real(auto member, std::string form, double least, double most) {
  return field(
      member, std::move(form), [=](Text text) { return parse_real(text, least, most); }, std::identity());
}

template <class T>
OptionType choice(auto member, const std::map<std::string, T>& names) {
  std::string form;
  for (const auto& [name, value] : names) form += (form.empty() ? "" : "|") + name;
  const auto parse = [=](Text text) {
    if (!names.contains(text)) throw UserError("must be one of " + form);
    return names.at(text);
  };
  return field(member, form, parse, [=](T value) { return name_in(names, value); });
}

/// One of these words, which no file keeps.
OptionType reading_choice(std::string ModelOptions::*member, const std::vector<std::string>& words);

// Each of these serves one row, or those of the kinds of problem.
OptionType of_a_problem(const ProblemOption& option);
OptionType added_files();
OptionType frequencies();
OptionType parameters();
OptionType placement();
OptionType fabric();
OptionType fabric_parameters();

}  // namespace oscillon::option_types
