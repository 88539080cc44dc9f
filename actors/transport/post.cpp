#include "actors/transport/post.hpp"

#include <algorithm>
#include <utility>

namespace oscillon {
namespace {

/// A message is any number of these, each followed by its mail.
struct Label {
  std::uint64_t worker : 24;
  std::uint64_t bytes : 40;
};

}  // namespace

Post::Post(Transport& transport, std::vector<std::span<Mailbag>> outboxes, std::span<const Partner> partners)
    : transport_(transport),
      outboxes_(std::move(outboxes)),
      threads_(outboxes_.size()),
      routes_(plan_mail_routes(transport, partners)),
      in_transit_(routes_.row.size()),
      inboxes_(threads_),
      from_other_ranks_(threads_),
      letters_(threads_ * threads_) {}

void Post::sort_own_mail() {
  for (std::size_t to = 0; to < threads_; ++to) {
    inboxes_[to].clear();
    from_other_ranks_[to].clear();
    for (std::size_t from = 0; from < threads_; ++from) {
      Mailbag& letter = letters_[from * threads_ + to];
      letter.clear();
      std::swap(letter, outboxes_[from][transport_.rank() * threads_ + to]);
      if (!letter.empty()) inboxes_[to].push_back(letter.mail());
    }
  }
}

void Post::beat() {
  const Spell exchanging(transport_.stopwatch(), Activity::kExchange);
  const std::size_t due = awaited_.size();
  const std::uint32_t period = routes_.relay_period;
  ++beats_;
  send_direct(false);
  if (period > 0 && beats_ % period == 0) send_along_column();
  receive(due);
  if (period > 0 && (beats_ - 1) % period == 0) send_along_row();
  expect_all();
}

void Post::flush() {
  if (transport_.size() == 1) return;
  const Spell exchanging(transport_.stopwatch(), Activity::kExchange);
  send_direct(true);
  send_along_column();
  expect_all();
  receive(awaited_.size());
  send_along_row();
  expect_all();
  receive(awaited_.size());
  beats_ = 0;
}

void Post::free_memory() {
  sort_own_mail();
  letters_ = std::vector<Mailbag>(letters_.size());
  from_other_ranks_ = std::vector<Mailbag>(threads_);
  for (const std::span<Mailbag> bags : outboxes_) {
    for (Mailbag& bag : bags) bag = Mailbag();
  }
  in_transit_ = std::vector<Bytes>(in_transit_.size());
}

void Post::send_direct(bool is_flush) {
  // Pairs take turns, so that the links are evenly loaded.
  const auto is_due = [&](MailRoutes::Direct other) {
    return is_flush || (beats_ + transport_.rank() + other.rank) % other.period == 0;
  };
  for (const MailRoutes::Direct& to : routes_.to) {
    if (is_due(to)) send(to.rank, {&to.rank, 1}, {});
  }
  for (const MailRoutes::Direct from : routes_.from) {
    if (is_due(from)) awaited_.push_back(from.rank);
  }
}

void Post::send_along_column() {
  for (const auto& [relay, partners] : routes_.to_column) send(relay, partners, {});
  awaited_.insert(awaited_.end(), routes_.from_column.begin(), routes_.from_column.end());
}

void Post::send_along_row() {
  for (std::size_t place = 0; place < routes_.row.size(); ++place) {
    const auto& [rank, partners] = routes_.row[place];
    const std::size_t bytes = in_transit_[place].size();
    send(rank, partners, std::exchange(in_transit_[place], {}));
    in_transit_[place].reserve(bytes + bytes / 4);
    awaited_.push_back(rank);
  }
}

void Post::send(Rank to, std::span<const Rank> partners, Bytes message) {
  const auto for_each_bag = [&](const auto& visit) {
    for (const Rank partner : partners) {
      for (std::size_t worker = partner * threads_; worker < (partner + 1) * threads_; ++worker) {
        for (const std::span<Mailbag> bags : outboxes_) {
          if (!bags[worker].empty()) visit(worker, bags[worker]);
        }
      }
    }
  };
  std::size_t bytes = message.size();
  for_each_bag(
      [&](std::size_t /*worker*/, const Mailbag& bag) { bytes += sizeof(Label) + bag.mail().size(); });
  message.reserve(bytes);
  for_each_bag([&](std::size_t worker, Mailbag& bag) {
    const Label label{worker & 0xff'ffff, bag.mail().size() & 0xff'ffff'ffff};
    append_flat<Label>(message, {&label, 1});
    message += bag.mail();
    bytes_to_other_ranks_ += bag.mail().size();
    bag.clear();
  });
  transport_.send(to, std::move(message));
}

void Post::expect_all() {
  for (const Rank sender : awaited_) transport_.expect(sender);
}

void Post::deliver(std::size_t thread, std::string_view mail) {
  Mailbag& bag = from_other_ranks_[thread];
  if (bag.empty()) inboxes_[thread].emplace_back();
  bag.append(mail);
  inboxes_[thread].back() = bag.mail();
}

void Post::receive(std::size_t messages) {
  for (; messages > 0; --messages, awaited_.pop_front()) {
    std::string_view rest = transport_.borrow(awaited_.front());
    while (!rest.empty()) {
      const auto label = read_flat<Label>(rest);
      const std::string_view parcel = rest.substr(0, sizeof label + label.bytes);
      rest.remove_prefix(parcel.size());
      if (const auto rank = static_cast<Rank>(label.worker / threads_); rank == transport_.rank()) {
        deliver(label.worker % threads_, parcel.substr(sizeof label));
      } else {
        const auto leg = std::ranges::lower_bound(routes_.row, rank, {}, &MailRoutes::Leg::rank);
        in_transit_[leg - routes_.row.begin()] += parcel;
      }
    }
  }
}

}  // namespace oscillon
