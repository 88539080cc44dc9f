#include "experiment/run/driver.hpp"

#include "actors/transport/collectives.hpp"

namespace oscillon {

void drive(Run& run, const std::vector<Observer*>& observers) {
  StepOrders orders;
  for (Observer* observer : observers) observer->order(orders);
  std::string failure;
  while (true) {
    Wishes wishes{.stop = run.is_settled()};
    for (Observer* observer : observers) observer->wish(wishes);
    wishes = run.agree(wishes, failure);
    for (Observer* observer : observers) observer->act(wishes);
    if (wishes.stop) return;

    const StepReport report = run.step(orders);
    if (!failure.empty()) continue;
    failure = error_of([&] {
      for (Observer* observer : observers) observer->observe(report);
    });
  }
}

}  // namespace oscillon
