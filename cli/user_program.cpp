#include "cli/app.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/users/user_system.hpp"

namespace oscillon {

int detail::offer_systems(int argc, const char* const* argv, std::vector<AnySystem> systems) {
  return run_app(argc, argv, [&] {
    for (AnySystem& system : systems) add_solver(make_user_system(std::move(system)));
  });
}

}  // namespace oscillon
