#pragma once

#include <deque>
#include <span>
#include <string_view>
#include <vector>

#include "actors/transport/mail_routes.hpp"
#include "model/containers/mailbag.hpp"

namespace oscillon {

/// Carries the mail of one rank's threads to any worker. Each worker's mail for another stays in order. All
/// ranks make one, and call beat() and flush(), together, and while their other threads are at rest.
class Post {
 public:
  /// Each thread has an outbox for every worker. Only those for its own rank and the partners are emptied.
  Post(Transport& transport, std::vector<std::span<Mailbag>> outboxes, std::span<const Partner> partners);

  /// Hands this rank's threads what they wrote to each other. It takes the place of all their earlier mail.
  void sort_own_mail();
  /// Sends what is due, and adds to the inboxes what was sent a beat ago.
  void beat();
  /// Adds all that other ranks have written. The beats then count anew.
  void flush();

  /// After unusually much mail, all of it delivered and read.
  void free_memory();

  /// Pieces of mail, none empty. All that came from other ranks is one, which lets its reader look ahead.
  [[nodiscard]] std::span<const std::string_view> inbox(std::size_t thread) const { return inboxes_[thread]; }
  /// Of this rank's own mail.
  [[nodiscard]] std::uint64_t bytes_to_other_ranks() const { return bytes_to_other_ranks_; }

 private:
  void send_direct(bool is_flush);
  void send_along_column();
  void send_along_row();
  void send(Rank to, std::span<const Rank> partners, Bytes message);
  void expect_all();
  void receive(std::size_t messages);
  void deliver(std::size_t thread, std::string_view mail);

  Transport& transport_;
  std::vector<std::span<Mailbag>> outboxes_;
  std::size_t threads_;
  MailRoutes routes_;
  std::uint64_t beats_ = 0;
  /// The senders of the messages that are under way, in the order of sending.
  std::deque<Rank> awaited_;
  /// By place in this rank's row: mail to be passed on.
  std::vector<Bytes> in_transit_;
  std::uint64_t bytes_to_other_ranks_ = 0;

  /// By thread. The mail lies in the two members after it.
  std::vector<std::vector<std::string_view>> inboxes_;
  std::vector<Mailbag> from_other_ranks_;
  /// From thread f to thread t at f * threads_ + t.
  std::vector<Mailbag> letters_;
};

}  // namespace oscillon
