#include "io/problems/graph/vertex_names.hpp"

#include <tsl/robin_map.h>

#include <cmath>

#include "io/text/number_word.hpp"
#include "io/text/words.hpp"

namespace oscillon {
namespace {

std::optional<std::uint32_t> vertex_number_in(std::string_view text) {
  const std::optional<double> number = real_in(text);
  if (!number || *number != std::floor(*number) || *number < 0 || *number >= kMaxNodes ||
      may_be_thousands(text))
    return std::nullopt;
  return static_cast<std::uint32_t>(*number);
}

}  // namespace

// The hashes are kept, so that growing reads no name again.
struct VertexNames::Table
    : tsl::robin_map<std::string_view, Code, std::hash<std::string_view>, std::equal_to<>,
                     std::allocator<std::pair<std::string_view, Code>>, true> {};

VertexNames::VertexNames() : table_(std::make_unique<Table>()) {}

VertexNames::~VertexNames() = default;

VertexNames::Code VertexNames::code_of(std::string text, std::uint64_t line) {
  if (const std::optional<Code> known = find(text)) return *known;
  const auto code = static_cast<Code>(kMaxNodes + names_.size());
  const std::optional<std::uint32_t> number = vertex_number_in(text);
  names_.push_back({std::move(text), line, number});
  table_->emplace(names_.back().text, code);
  return code;
}

std::optional<VertexNames::Code> VertexNames::find(std::string_view text) const {
  const auto found = table_->find(text);
  return found == table_->end() ? std::nullopt : std::optional(found->second);
}

std::string VertexNames::shown(Code code) const {
  return code < kMaxNodes ? std::to_string(code) : in_quotes(name_of(code)->text);
}

}  // namespace oscillon
