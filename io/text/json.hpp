#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <string>

namespace oscillon {

using Json = nlohmann::ordered_json;

/// On one line, unless `indent` is given. Bytes that are no UTF-8, as a file's name may hold, are replaced.
inline std::string json_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace oscillon
