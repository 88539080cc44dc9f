#include "io/text/held_texts.hpp"

#include <utility>

namespace oscillon {
namespace {

thread_local const HeldTexts* innermost_texts = nullptr;

}  // namespace

HeldTexts::HeldTexts(std::map<std::string, std::string> by_name)
    : by_name_(std::move(by_name)), outer_(std::exchange(innermost_texts, this)) {}

HeldTexts::~HeldTexts() {
  innermost_texts = outer_;
}

const std::string* HeldTexts::find(const std::string& name) {
  if (innermost_texts == nullptr) return nullptr;
  const auto found = innermost_texts->by_name_.find(name);
  return found == innermost_texts->by_name_.end() ? nullptr : &found->second;
}

}  // namespace oscillon
