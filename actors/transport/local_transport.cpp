#include "actors/transport/local_transport.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

namespace oscillon {
namespace {

/// Messages from one rank to another.
class Mailbox {
 public:
  void put(Bytes message) {
    const std::lock_guard lock(mutex_);
    messages_.push_back(std::move(message));
    filled_.notify_one();
  }

  [[nodiscard]] bool is_empty() {
    const std::lock_guard lock(mutex_);
    return messages_.empty();
  }

  Bytes take(Stopwatch& stopwatch) {
    const Spell waiting(stopwatch, Activity::kWait);
    std::unique_lock lock(mutex_);
    filled_.wait(lock, [&] { return !messages_.empty(); });
    Bytes message = std::move(messages_.front());
    messages_.pop_front();
    return message;
  }

 private:
  std::mutex mutex_;
  std::condition_variable filled_;
  std::deque<Bytes> messages_;
};

struct Line {
  Mailbox plain;
  Mailbox collective;
};

std::int64_t combined(std::int64_t one, std::int64_t other, Reduction how) {
  if (how == Reduction::kSum)
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(one) + static_cast<std::uint64_t>(other));
  return how == Reduction::kLeast ? std::min(one, other) : std::max(one, other);
}

class LocalTransport final : public Transport {
 public:
  LocalTransport(Rank rank, Rank size, std::shared_ptr<std::vector<Line>> lines)
      : rank_(rank), size_(size), lines_(std::move(lines)) {}

  [[nodiscard]] Rank rank() const override { return rank_; }
  [[nodiscard]] Rank size() const override { return size_; }

  void send(Rank to, Bytes message) override { line(rank_, to).plain.put(std::move(message)); }
  std::string_view borrow(Rank from) override { return lent_ = line(from, rank_).plain.take(stopwatch()); }

  std::optional<Bytes> try_receive(Rank from) override {
    if (line(from, rank_).plain.is_empty()) return std::nullopt;
    return receive(from);
  }

  Bytes broadcast(Bytes message) override {
    if (!is_root()) return line(0, rank_).collective.take(stopwatch());
    for (Rank to = 1; to < size_; ++to) line(0, to).collective.put(message);
    return message;
  }

  std::vector<Bytes> gather(Bytes message) override {
    std::vector<Bytes> messages;
    if (!is_root()) {
      line(rank_, 0).collective.put(std::move(message));
      return messages;
    }
    messages.push_back(std::move(message));
    for (Rank from = 1; from < size_; ++from) messages.push_back(line(from, 0).collective.take(stopwatch()));
    return messages;
  }

  std::vector<Bytes> all_to_all(std::vector<Bytes> messages) override {
    for (Rank to = 0; to < size_; ++to) {
      if (to != rank_) line(rank_, to).collective.put(std::move(messages[to]));
    }
    for (Rank from = 0; from < size_; ++from) {
      if (from != rank_) messages[from] = line(from, rank_).collective.take(stopwatch());
    }
    return messages;
  }

  void reduce(std::span<std::int64_t> numbers, Reduction how) override {
    if (size_ == 1) return;
    std::vector<std::int64_t> all(numbers.begin(), numbers.end());
    const std::vector<Bytes> messages = gather(to_bytes(all));
    for (Rank from = 1; from < messages.size(); ++from) {
      std::ranges::transform(
          all, from_bytes<std::int64_t>(messages[from]), all.begin(),
          [how](std::int64_t one, std::int64_t other) { return combined(one, other, how); });
    }
    std::ranges::copy(from_bytes<std::int64_t>(broadcast(to_bytes(all))), numbers.begin());
  }

 private:
  Line& line(Rank from, Rank to) { return (*lines_)[std::size_t{from} * size_ + to]; }

  Rank rank_;
  Rank size_;
  std::shared_ptr<std::vector<Line>> lines_;
  Bytes lent_;
};

}  // namespace

std::vector<std::unique_ptr<Transport>> make_local_transports(Rank ranks) {
  const auto lines = std::make_shared<std::vector<Line>>(std::size_t{ranks} * ranks);
  std::vector<std::unique_ptr<Transport>> transports;
  for (Rank rank = 0; rank < ranks; ++rank)
    transports.push_back(std::make_unique<LocalTransport>(rank, ranks, lines));
  return transports;
}

}  // namespace oscillon
