#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "model/ids.hpp"

namespace oscillon {

/// Stands for the vertices of an edge list until its end shows whether they are numbers or labels.
/// A number in its plainest spelling is its own code.
class VertexNames {
 public:
  using Code = std::uint32_t;

  struct Name {
    std::string text;
    /// Where it first stands.
    std::uint64_t line;
    /// If it spells a vertex number in another way, as `007` and `7.0` do.
    std::optional<std::uint32_t> number;
  };

  VertexNames();
  VertexNames(const VertexNames&) = delete;
  VertexNames& operator=(const VertexNames&) = delete;
  ~VertexNames();

  static std::optional<Code> plain_number(std::string_view text) {
    if (text.empty() || text.size() > 10 || (text[0] == '0' && text.size() > 1)) return std::nullopt;
    std::uint64_t number = 0;
    for (const char digit : text) {
      if (digit < '0' || digit > '9') return std::nullopt;
      number = number * 10 + (digit - '0');
    }
    return number < kMaxNodes ? std::optional(static_cast<Code>(number)) : std::nullopt;
  }

  /// For any other text.
  Code code_of(std::string text, std::uint64_t line);
  [[nodiscard]] std::optional<Code> find(std::string_view text) const;

  /// Null for a plain number.
  [[nodiscard]] const Name* name_of(Code code) const {
    return code < kMaxNodes ? nullptr : &names_[code - kMaxNodes];
  }
  [[nodiscard]] std::optional<std::uint32_t> number_of(Code code) const {
    return code < kMaxNodes ? code : name_of(code)->number;
  }
  [[nodiscard]] std::string text_of(Code code) const {
    return code < kMaxNodes ? std::to_string(code) : name_of(code)->text;
  }
  /// For a message.
  [[nodiscard]] std::string shown(Code code) const;
  /// In the order of their first lines.
  [[nodiscard]] const std::deque<Name>& all() const { return names_; }

 private:
  struct Table;
  std::deque<Name> names_;
  std::unique_ptr<Table> table_;
};

}  // namespace oscillon
