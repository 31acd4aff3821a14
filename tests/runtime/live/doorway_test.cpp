// How viewers find runs.
#include "runtime/live/doorway.hpp"

#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>

#include "tests/runtime/live/stepped_run.hpp"

namespace {

struct RunFolder : TempDir {
  RunFolder() { setenv("KINEGRAPH_RUNTIME_DIR", runs.c_str(), 1); }

  std::size_t count_runs() { return live::find_runs(0, warnings).size(); }

  std::string runs = path("runs");
  std::vector<std::string> warnings;
};

unsigned mode_of(const std::string& path) {
  return static_cast<unsigned>(std::filesystem::status(path).permissions());
}

}  // namespace

TEST_CASE("a run's socket is its user's alone, and goes with it") {
  RunFolder folder;
  const mode_t mask = umask(0);
  {
    const live::Doorway doorway;
    CHECK(mode_of(folder.runs) == 0700);
    CHECK(mode_of(fmt::format("{}/{}.sock", folder.runs, getpid())) == 0600);
    CHECK(folder.count_runs() == 1);
    CHECK(static_cast<bool>(doorway.accept()));
  }
  umask(mask);
  CHECK(std::filesystem::is_empty(folder.runs));
}

TEST_CASE("the socket of a run that died is removed, by a viewer or by the next run") {
  RunFolder folder;
  for (const bool by_viewer : {true, false}) {
    const pid_t child = fork();
    if (child == 0) {
      const live::Doorway doorway;
      _exit(0);
    }
    waitpid(child, nullptr, 0);
    REQUIRE_FALSE(std::filesystem::is_empty(folder.runs));
    if (by_viewer) {
      CHECK(folder.count_runs() == 0);
    } else {
      const live::Doorway next;
    }
    CHECK(std::filesystem::is_empty(folder.runs));
  }
}

TEST_CASE("a folder that others could write to, or a link, is trusted by neither side") {
  RunFolder folder;
  {
    const live::Doorway doorway;
    chmod(folder.runs.c_str(), 0770);
    CHECK(folder.count_runs() == 0);
    CHECK(contains(folder.warnings.at(0), "open to other users"));
  }
  CHECK(contains(live::Doorway().error(), "open to other users"));
  std::filesystem::remove(folder.runs);
  std::filesystem::create_directory_symlink(folder.path(), folder.runs);
  CHECK(contains(live::Doorway().error(), "cannot open the folder"));
}

TEST_CASE("another user is turned away, whatever the folder's mode" *
          doctest::skip(geteuid() != 0)) {
  constexpr uid_t nobody = 65534;
  RunFolder folder;
  {
    const live::Doorway doorway;
    CHECK(folder.count_runs() == 1);
    REQUIRE(seteuid(nobody) == 0);  // The caller that is waiting is now a stranger.
    const bool was_let_in = static_cast<bool>(doorway.accept());
    REQUIRE(seteuid(0) == 0);
    CHECK_FALSE(was_let_in);
  }
  REQUIRE(chown(folder.runs.c_str(), nobody, 0) == 0);
  CHECK(contains(live::Doorway().error(), "belongs to another user"));
}
