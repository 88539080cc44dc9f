#include "actors/virtual/kernel/early_log.hpp"

#include <cwchar>

namespace oscillon {

static_assert(sizeof(wchar_t) == sizeof(NodeId));

void EarlyLog::add(const Packet& packet, Time time) {
  if (first_ > entries_.size() / 2) {
    entries_.erase(entries_.begin(), entries_.begin() + static_cast<std::ptrdiff_t>(first_));
    sources_.erase(sources_.begin(), sources_.begin() + static_cast<std::ptrdiff_t>(first_));
    first_ = 0;
  }
  entries_.push_back({packet, time});
  sources_.push_back(static_cast<wchar_t>(packet.source));
}

std::optional<EarlyLog::Entry> EarlyLog::take(NodeId source) {
  if (first_ == sources_.size()) return std::nullopt;
  wchar_t* found = std::wmemchr(&sources_[first_], static_cast<wchar_t>(source), sources_.size() - first_);
  if (found == nullptr) return std::nullopt;
  *found = static_cast<wchar_t>(kMaxNodes);
  return entries_[found - sources_.data()];
}

}  // namespace oscillon
