#include "bench/cluster/cluster.hpp"

#include <fmt/format.h>
#include <smpi/smpi.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xbt/log.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <simgrid/s4u/Actor.hpp>
#include <simgrid/s4u/Engine.hpp>
#include <simgrid/s4u/Host.hpp>
#include <string>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

namespace s4u = simgrid::s4u;

constexpr const char* kInstance = "oscillon";

constexpr const char* kPlatform = R"(<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="cluster" prefix="host" suffix="" radical="0-{}"
           speed="1Gf" bw="1GBps" lat="1us" sharing_policy="SPLITDUPLEX"/>
</platform>
)";

constexpr std::array kSettings = {
    // A simulated host is as fast as this one, and all but the shortest computing counts.
    "smpi/host-speed:1Gf",
    "smpi/cpu-threshold:1e-7",
    // Links have just their latency and bandwidth, with no corrections for TCP and no acknowledgements.
    "network/model:CM02",
    "network/crosstraffic:0",
    // A short message leaves before its receive is posted.
    "smpi/async-small-thresh:65536",
    // Sending and receiving each take the processor a microsecond.
    "smpi/os:0:1e-6:0",
    "smpi/ois:0:1e-6:0",
    "smpi/or:0:1e-6:0",
    // The ranks are linked into this program, and keep nothing of their own in globals.
    "smpi/privatization:no",
    // The transport tests finished sends without waiting on it, and each test would cost 100 us or more.
    "smpi/test:0",
    // SMPI's default collectives are naive, and often have the root talk to every rank.
    "smpi/coll-selector:ompi",
};

/// SimGrid reads a platform only from a file.
void load_cluster(const s4u::Engine& engine, Rank hosts) {
  const std::string text = fmt::format(fmt::runtime(kPlatform), hosts - 1);
  const int file = ::memfd_create("cluster", 0);
  if (file < 0 || ::write(file, text.data(), text.size()) != std::ssize(text))
    throw UserError("cannot write the cluster's description");
  engine.load_platform(fmt::format("/proc/self/fd/{}", file));
  ::close(file);
}

}  // namespace

void simulate_cluster(Rank ranks, const std::function<void()>& program) {
  xbt_log_control_set("root.threshold:warning");
  smpi_init_options();
  const s4u::Engine engine(kInstance);
  // SimGrid's own handler ends in an abort.
  std::signal(SIGINT, SIG_DFL);
  for (const char* setting : kSettings) s4u::Engine::set_config(setting);
  load_cluster(engine, ranks);
  SMPI_init();
  SMPI_app_instance_register(kInstance, nullptr, static_cast<int>(ranks));
  for (Rank rank = 0; rank < ranks; ++rank) {
    const std::string name = std::to_string(rank);
    const s4u::ActorPtr actor = s4u::Actor::init(name, engine.host_by_name("host" + name));
    actor->set_property("instance_id", kInstance);
    actor->set_property("rank", name);
    actor->start(program);
  }
  // SimGrid has said so by then. It would go on to unwind the ranks, whose destructors call MPI and crash.
  s4u::Engine::on_deadlock_cb([] { std::_Exit(1); });
  engine.run();
  SMPI_finalize();
}

}  // namespace oscillon
