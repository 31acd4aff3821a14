#include "tools/inspector/edit/stored_file.hpp"

#include <doctest/doctest.h>
#include <sys/resource.h>

#include <csignal>
#include <filesystem>
#include <fstream>

#include "tests/support/encode.hpp"
#include "tests/support/files.hpp"

namespace {

namespace edit = kinegraph::edit;
namespace fs = std::filesystem;

std::ptrdiff_t entries_in(const kgtest::TempDir& folder) {
  return std::distance(fs::directory_iterator(folder.path()), fs::directory_iterator());
}

/// While this lasts, writing past `bytes` fails as on a full disk.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &usual_);
    const rlimit small{bytes, usual_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  ~FileSizeLimit() {
    setrlimit(RLIMIT_FSIZE, &usual_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit usual_{};
};

}  // namespace

TEST_CASE("saving keeps the encoding and the byte-order mark") {
  using namespace std::string_view_literals;
  const kgtest::TempDir folder;
  std::vector<std::pair<std::string, std::string>> files{
      {"{\"µ\": 1}", "{\"µ\": \"😀\"}"}, {"\uFEFF{\"µ\": 1}", "\uFEFF{\"µ\": \"😀\"}"}};
  for (const auto order : {kgtest::ByteOrder::little, kgtest::ByteOrder::big}) {
    for (const std::size_t from : {0, 1}) {
      files.emplace_back(kgtest::encode(u"\uFEFF{\"µ\": 1}"sv.substr(from), order),
                         kgtest::encode(u"\uFEFF{\"µ\": \"😀\"}"sv.substr(from), order));
      files.emplace_back(kgtest::encode(U"\uFEFF{\"µ\": 1}"sv.substr(from), order),
                         kgtest::encode(U"\uFEFF{\"µ\": \"😀\"}"sv.substr(from), order));
    }
  }
  for (const auto& [before, after] : files) {
    edit::StoredFile file(folder.write("graph.json", before));
    CHECK(file.text() == "{\"µ\": 1}");
    edit::StoredFile::save({{&file, "{\"µ\": \"😀\"}"}});
    CHECK(kgtest::read_file(file.path()) == after);
    CHECK_FALSE(file.changed_on_disk());
  }
}

TEST_CASE("saving replaces the file behind a link in one step, and keeps its mode") {
  const kgtest::TempDir folder;
  const std::string real = folder.write("real.json", "old");
  const auto mode = static_cast<fs::perms>(0654);
  fs::permissions(real, mode);
  fs::create_symlink("real.json", folder.path("link.json"));
  std::ifstream reader(real);
  edit::StoredFile file(folder.path("link.json"));
  edit::StoredFile::save({{&file, "new"}});
  CHECK(fs::is_symlink(folder.path("link.json")));
  CHECK(kgtest::read_file(real) == "new");
  CHECK(fs::status(real).permissions() == mode);
  CHECK(entries_in(folder) == 2);
  std::string seen;
  reader >> seen;
  CHECK(seen == "old");
}

TEST_CASE("no file is saved if one of them has changed") {
  const kgtest::TempDir folder;
  edit::StoredFile first(folder.write("a.json", "one"));
  edit::StoredFile second(folder.write("b.json", "two"));
  SUBCASE("with the same size and time") {
    const auto time = fs::last_write_time(second.path());
    fs::last_write_time(folder.write("b.json", "TWO"), time);
  }
  SUBCASE("by being removed") { fs::remove(second.path()); }
  SUBCASE("by becoming a link to an equal file") {
    fs::rename(second.path(), folder.path("c.json"));
    fs::create_symlink("c.json", second.path());
  }
  CHECK_THROWS_AS(edit::StoredFile::save({{&first, "1"}, {&second, "2"}}), edit::Conflict);
  CHECK(kgtest::read_file(first.path()) == "one");
}

TEST_CASE("a save that fails leaves the old files and nothing else") {
  const kgtest::TempDir folder;
  edit::StoredFile first(folder.write("a.json", "one"));
  edit::StoredFile second(folder.write("b.json", "two"));
  std::string message;
  const auto save = [&] {
    try {
      edit::StoredFile::save({{&first, "1"}, {&second, std::string(100, '2')}});
    } catch (const edit::Refused& refused) {
      message = refused.what();
    }
  };
  SUBCASE("on a full disk") {
    const FileSizeLimit limit(50);
    save();
  }
  SUBCASE("on a read-only file") {
    fs::permissions(second.path(), fs::perms::owner_read);
    save();
  }
  CHECK(message.starts_with("cannot write \"" + second.path()));
  CHECK(kgtest::read_file(first.path()) == "one");
  CHECK(kgtest::read_file(second.path()) == "two");
  CHECK(entries_in(folder) == 2);
}
