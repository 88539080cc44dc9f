#include "actors/transport/local_transport.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

namespace oscillon {
namespace {

struct Mailbox {
  std::mutex mutex;
  std::condition_variable filled;
  std::deque<Bytes> messages;
};

class LocalTransport final : public Transport {
 public:
  LocalTransport(Rank rank, Rank size, std::shared_ptr<std::vector<Mailbox>> mailboxes)
      : rank_(rank), size_(size), mailboxes_(std::move(mailboxes)) {}

  [[nodiscard]] Rank rank() const override { return rank_; }
  [[nodiscard]] Rank size() const override { return size_; }

  void send(Rank to, Bytes message) override {
    Mailbox& box = mailbox(rank_, to);
    const std::lock_guard lock(box.mutex);
    box.messages.push_back(std::move(message));
    box.filled.notify_one();
  }

  Bytes receive(Rank from) override {
    Mailbox& box = mailbox(from, rank_);
    std::unique_lock lock(box.mutex);
    box.filled.wait(lock, [&] { return !box.messages.empty(); });
    Bytes message = std::move(box.messages.front());
    box.messages.pop_front();
    return message;
  }

  std::optional<Bytes> try_receive(Rank from) override {
    Mailbox& box = mailbox(from, rank_);
    if (const std::lock_guard lock(box.mutex); box.messages.empty()) return std::nullopt;
    return receive(from);
  }

 private:
  Mailbox& mailbox(Rank from, Rank to) { return (*mailboxes_)[std::size_t{from} * size_ + to]; }

  Rank rank_;
  Rank size_;
  std::shared_ptr<std::vector<Mailbox>> mailboxes_;
};

}  // namespace

std::vector<std::unique_ptr<Transport>> make_local_transports(Rank ranks) {
  const auto mailboxes = std::make_shared<std::vector<Mailbox>>(std::size_t{ranks} * ranks);
  std::vector<std::unique_ptr<Transport>> transports;
  for (Rank rank = 0; rank < ranks; ++rank) {
    transports.push_back(std::make_unique<LocalTransport>(rank, ranks, mailboxes));
  }
  return transports;
}

}  // namespace oscillon
