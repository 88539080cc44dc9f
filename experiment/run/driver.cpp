#include "experiment/run/driver.hpp"

#include <utility>

#include "actors/transport/collectives.hpp"

namespace oscillon {

Driver::Driver(Run& run, std::vector<Observer*> observers) : run_(run), observers_(std::move(observers)) {
  for (Observer* observer : observers_) observer->order(orders_);
}

void Driver::drive(Cycle pause) {
  if (!is_under_way_) confer({}, "");
  std::string failure;
  while (is_under_way_ && run_.cycle() < pause) {
    const StepReport report = run_.step(orders_);
    if (failure.empty()) {
      failure = error_of([&] {
        for (Observer* observer : observers_) observer->observe(report);
      });
    }
    confer({}, failure);
  }
}

void Driver::stop() {
  if (!has_stopped_) confer({.stop = true}, "");
}

void Driver::confer(Wishes wishes, const std::string& failure) {
  wishes.stop = wishes.stop || run_.is_settled();
  for (Observer* observer : observers_) observer->wish(wishes);
  wishes = run_.agree(wishes, failure);
  for (Observer* observer : observers_) observer->act(wishes);
  has_stopped_ = wishes.stop;
  is_under_way_ = !wishes.stop;
}

}  // namespace oscillon
