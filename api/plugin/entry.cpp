#include <array>

#include "api/plugin_entry.hpp"

/// C++ lets no code name it.
int users_main(int argc, char** argv) asm("main");

namespace {

std::vector<oscillon::detail::AnySystem>* offered = nullptr;

}  // namespace

int oscillon::detail::offer_systems(int /*argc*/, const char* const* /*argv*/,
                                    std::vector<AnySystem> systems) {
  *offered = std::move(systems);
  return 0;
}

const char* oscillon_plugin_stamp() {
  return oscillon::kKernelStamp;
}

void oscillon_plugin_systems(std::vector<oscillon::detail::AnySystem>* systems) {
  offered = systems;
  std::string name = "oscillon";
  std::array<char*, 2> arguments{name.data(), nullptr};
  users_main(1, arguments.data());
}
