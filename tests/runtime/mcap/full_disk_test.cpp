#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <array>
#include <optional>
#include <random>
#include <thread>

#include "tests/runtime/mcap/common.hpp"

namespace {

/// While it lives no file may grow past `bytes`. SIGXFSZ would end the tests, and must not come.
class SizeLimit {
 public:
  explicit SizeLimit(std::uint64_t bytes) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  SizeLimit(const SizeLimit&) = delete;
  SizeLimit& operator=(const SizeLimit&) = delete;
  ~SizeLimit() { setrlimit(RLIMIT_FSIZE, &before_); }

 private:
  rlimit before_{};
};

kgtest::KeptChunk noise(std::uint64_t time, std::size_t size) {
  std::mt19937_64 random(time);
  std::string data(size, '\0');
  std::generate(data.begin(), data.end(), [&] { return static_cast<char>(random()); });
  return {{1, 0, time, time, data}};
}

struct Begun : mcap::Writer {
  explicit Begun(int descriptor) : Writer(descriptor) {
    REQUIRE(!begin({}));
    REQUIRE(!write(mcap::Channel{1, 0, "/noise", "cdr", {}}));
  }
  std::error_code put(const kgtest::KeptChunk& chunk, mcap::Reserve reserve = mcap::Reserve::keep) {
    kgtest::add(*this, chunk);
    return close_chunk(reserve);
  }
};

}  // namespace

TEST_CASE("a chunk that does not fit leaves no trace, and a later one is written") {
  const MemoryFile file("");
  Begun writer(file.descriptor());
  CHECK(!writer.put(noise(1, 5000)));
  const auto error = (SizeLimit(20000), writer.put(noise(2, 30000)));
  CHECK(error == std::errc::file_too_large);
  CHECK(!writer.put(noise(3, 5000)));
  CHECK(!writer.finish().error);

  const MemoryFile undisturbed("");
  Begun other(undisturbed.descriptor());
  CHECK(!other.put(noise(1, 5000)));
  CHECK(!other.put(noise(3, 5000)));
  CHECK(!other.finish().error);
  CHECK(kgtest::read_file(file.path()) == kgtest::read_file(undisturbed.path()));
}

TEST_CASE("whatever the room, a gap can be marked and the file ends with a footer") {
  int without_summary = 0;
  for (std::uint64_t room = 9000; room < 200000; room += room / 7) {
    CAPTURE(room);
    const MemoryFile file("");
    Begun writer(file.descriptor());
    std::vector<kgtest::KeptChunk> written;
    std::error_code marked;
    mcap::Finished finished;
    {
      const SizeLimit limit(room);
      while (!writer.put(noise(written.size(), 500))) {
        written.push_back(noise(written.size(), 500));
      }
      written.push_back(noise(1000, 40));
      marked = writer.put(written.back(), mcap::Reserve::use);
      finished = writer.finish();
    }
    CHECK(!marked);
    CHECK(finished.has_footer);
    CHECK(finished.has_summary == !finished.error);
    without_summary += finished.has_summary ? 0 : 1;
    const kgtest::Contents read = kgtest::read_contents(file.path());
    CHECK(read.status.state == mcap::State::complete);
    CHECK(read.chunks == written);
    CHECK(mcap::Reader(file.path()).has_summary() == finished.has_summary);
  }
  CHECK(without_summary > 0);
}

TEST_CASE("using up the reserve still leaves room for the footer") {
  const MemoryFile file("");
  Begun writer(file.descriptor());
  mcap::Finished finished;
  {
    const SizeLimit limit(9000);
    while (!writer.write(mcap::Metadata{}, mcap::Reserve::use)) {
    }
    finished = writer.finish();
  }
  CHECK(finished.has_footer);
  CHECK(writer.file_size() > 8950);
  CHECK(kgtest::read_contents(file.path()).status.state == mcap::State::complete);
}

TEST_CASE("a write that fails half way is cut back") {
  // A file that may not grow is one whose failure no look ahead can foresee.
  const int descriptor = memfd_create("sealed", MFD_ALLOW_SEALING | MFD_CLOEXEC);
  REQUIRE(ftruncate(descriptor, 16384) == 0);
  REQUIRE(fcntl(descriptor, F_ADD_SEALS, F_SEAL_GROW) == 0);
  Begun writer(descriptor);
  CHECK(!writer.put(noise(1, 1000)));
  CHECK(writer.put(noise(2, 30000)) == std::errc::operation_not_permitted);
  struct stat facts {};
  fstat(descriptor, &facts);
  CHECK(facts.st_size == writer.file_size());
  CHECK(lseek(descriptor, 0, SEEK_CUR) == writer.file_size());
  CHECK(writer.message_count() == 1);
  const auto read = kgtest::read_contents("/proc/self/fd/" + std::to_string(descriptor));
  CHECK(read.status.state == mcap::State::cut);
  CHECK(read.messages == noise(1, 1000));
  close(descriptor);
}

TEST_CASE("a pipe whose reader has gone gives an error, and no signal") {
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  Begun writer(ends[1]);
  close(ends[0]);
  CHECK(writer.put(noise(1, 100)) == std::errc::broken_pipe);
  CHECK(!writer.finish().has_footer);
  close(ends[1]);
}

TEST_CASE("a device with no room gives its cause") {
  const int full = open("/dev/full", O_WRONLY | O_CLOEXEC);
  CHECK(mcap::Writer(full).begin({}) == std::errc::no_space_on_device);
  close(full);
}

TEST_CASE("a long index is the same whether it waited in a file, in memory, or in both") {
  const auto written = [](std::uint64_t limit_from, std::uint64_t limit_to) {
    std::array<int, 2> ends{};
    REQUIRE(pipe(ends.data()) == 0);
    std::string bytes;
    std::thread reader([&] { bytes = kgtest::read_file("/dev/fd/" + std::to_string(ends[0])); });
    Begun writer(ends[1]);
    std::optional<SizeLimit> limit;  // It holds for the index's file, but not for a pipe.
    int errors = 0;
    for (std::uint64_t time = 0; time < 3000; ++time) {
      if (time == limit_from) {
        limit.emplace(0);
      } else if (time == limit_to) {
        limit.reset();
      }
      errors += writer.put({{1, 0, time, time, "x"}}) ? 1 : 0;
    }
    errors += writer.finish().error ? 1 : 0;
    limit.reset();
    close(ends[1]);
    reader.join();
    close(ends[0]);
    CHECK(errors == 0);
    return bytes;
  };
  const std::string in_memory = written(0, 3000);
  const kgtest::Contents contents = contents_of(in_memory);
  CHECK(contents.status.state == mcap::State::complete);
  CHECK(contents.chunks.size() == 3000);
  CHECK((written(3000, 3000) == in_memory));
  CHECK((written(1000, 2000) == in_memory));
}
