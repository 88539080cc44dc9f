#include <rapidcheck/catch.h>
#include <catch2/catch.hpp>

#include <algorithm>

#include "experiment/host/control_groups.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/sweep/part.hpp"
#include "io/write_lock.hpp"
#include "tests/support/scratch.hpp"

namespace oscillon::testing {
namespace {

GroupLimits limits_of(const std::string& membership,
                      std::initializer_list<std::pair<const char*, const char*>> files) {
  const Scratch scratch;
  for (const auto& [name, content] : files) {
    std::filesystem::create_directories((scratch / name).parent_path());
    scratch.write(name, content);
  }
  return read_group_limits(scratch.write("membership", membership), scratch / "");
}

}  // namespace

TEST_CASE("the tightest control group of version 2 counts, also under a path with colons") {
  const GroupLimits limits = limits_of("0::/jobs/a:b:c/task\n", {{"jobs/memory.max", "9000\n"},
                                                                 {"jobs/cpu.max", "max 100000\n"},
                                                                 {"jobs/a:b:c/memory.max", "5000\n"},
                                                                 {"jobs/a:b:c/cpu.max", "350000 100000\n"},
                                                                 {"jobs/a:b:c/task/memory.max", "max\n"}});
  CHECK(limits.memory_bytes == 5000);
  CHECK(limits.cores == 3);
}

TEST_CASE("control groups of version 1 limit memory and processor time") {
  const GroupLimits limits = limits_of("5:cpuset:/other\n4:cpu,cpuacct:/job:1\n3:memory:/job:1\n0::/\n",
                                       {{"memory/job:1/memory.limit_in_bytes", "7000\n"},
                                        {"cpu,cpuacct/cpu.cfs_quota_us", "-1\n"},
                                        {"cpu,cpuacct/cpu.cfs_period_us", "100000\n"},
                                        {"cpu,cpuacct/job:1/cpu.cfs_quota_us", "100000\n"},
                                        {"cpu,cpuacct/job:1/cpu.cfs_period_us", "50000\n"}});
  CHECK(limits.memory_bytes == 7000);
  CHECK(limits.cores == 2);
  CHECK(limits_of("0::/job\n", {}).cores == GroupLimits().cores);
}

TEST_CASE("a refusal for memory names the tighter limit") {
  const Workload workload{
      .size = {1'000'000'000, 0, 0, 0, 0}, .places = true, .running_ranks = 0, .engine = {}};
  const auto check = [&](std::uint64_t of_machine, std::uint64_t of_process) {
    check_memory(workload, {}, {{1, of_machine, of_process, 1, 1}}, "file");
  };
  CHECK_THROWS_WITH(check(8'000'000'000, 500'000'000), Catch::Contains("but 500 MB is available"));
  CHECK_THROWS_WITH(check(400'000'000, 500'000'000), Catch::Contains("but 400 MB is available"));
}

TEST_CASE("mounts whose locks stay on one machine are known by their options") {
  const Scratch scratch;
  const auto mounts = scratch.write("mounts",
                                    "/dev/a / ext4 rw 0 0\n"
                                    "s:/h /home nfs rw,local_lock=all 0 0\n"
                                    "s:/g /home/good nfs4 rw,local_lock=none 0 0\n"
                                    "m:/l /my\\040scratch lustre rw,localflock 0 0\n"
                                    "m:/w /work lustre rw,flock 0 0\n");
  CHECK(local_locking_option("/home/me/.lock", mounts) == "local_lock=all");
  CHECK(local_locking_option("/my scratch/run/.lock", mounts) == "localflock");
  for (const char* path : {"/home/good/.lock", "/homely/.lock", "/work/.lock"})
    CHECK(local_locking_option(path, mounts).empty());
}

TEST_CASE("the parts of a sweep") {
  rc::prop("take each run once, and like numbers of them", [] {
    const auto count = *rc::gen::inRange<std::uint32_t>(1, 40);
    std::vector<int> takers(*rc::gen::inRange<std::size_t>(0, 300));
    for (std::uint32_t number = 1; number <= count; ++number) {
      std::size_t own = 0;
      for (std::size_t run = 0; run < takers.size(); ++run) {
        if (!SweepPart{number, count}.holds(run)) continue;
        ++own;
        ++takers[run];
      }
      RC_ASSERT(own - takers.size() / count <= 1U);
    }
    RC_ASSERT(takers == std::vector(takers.size(), 1));
  });
}

}  // namespace oscillon::testing
