#include "tests/fuzz/target.hpp"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <random>
#include <set>
#include <sstream>
#include <utility>

#include "runtime/text/decode.hpp"
#include "tests/support/files.hpp"

namespace fuzz {
namespace {

std::map<std::string, Target>& registry() {
  static std::map<std::string, Target> all;
  return all;
}

const kgtest::TempDir& scratch() {
  static const kgtest::TempDir folder;
  return folder;
}

/// Swaps the stream and not its descriptor, to which the sanitizers write.
class Diversion {
 public:
  Diversion(std::FILE*& stream, std::string& text)
      : stream_(stream),
        usual_(std::exchange(stream, open_memstream(&bytes_, &size_))),
        text_(text) {}
  Diversion(const Diversion&) = delete;
  Diversion& operator=(const Diversion&) = delete;
  ~Diversion() {
    std::fclose(std::exchange(stream_, usual_));
    text_.assign(bytes_, size_);
    std::free(bytes_);
  }

 private:
  char* bytes_ = nullptr;
  std::size_t size_ = 0;
  std::FILE*& stream_;
  std::FILE* usual_;
  std::string& text_;
};

}  // namespace

const std::map<std::string, Target>& targets() { return registry(); }

Registered::Registered(const char* name, Target target) { registry().emplace(name, target); }

void expect_readable(std::string_view message) {
  expect(!message.empty(), "a refusal gives its cause");
  const auto is_control = [](unsigned char c) {
    return (c < ' ' && c != '\n' && c != '\t') || c == 0x7f;
  };
  if (std::any_of(message.begin(), message.end(), is_control) ||
      kinegraph::text::valid_utf8_length(message) != message.size()) {
    expect(false, "this is fit for a terminal: " + std::string(message));
  }
}

std::string_view take_part(std::string_view& input) {
  const std::string_view part = input.substr(0, input.find(part_break));
  input.remove_prefix(std::min(part.size() + 1, input.size()));
  return part;
}

unsigned take_byte(std::string_view& input) {
  if (input.empty()) {
    return 0;
  }
  return static_cast<unsigned char>(std::exchange(input, input.substr(1))[0]);
}

std::vector<std::string_view> pieces_of(std::string_view input) {
  std::minstd_rand random(std::hash<std::string_view>()(input));
  std::vector<std::string_view> pieces;
  while (!input.empty()) {
    const std::size_t most = random() % 4 == 0 ? 64 : 3;
    input.remove_prefix(pieces.emplace_back(input.substr(0, 1 + random() % most)).size());
  }
  return pieces;
}

std::string scratch_path(std::string_view name) { return scratch().path(name); }

std::string scratch_file(std::string_view name, std::string_view bytes) {
  std::filesystem::remove(scratch_path(name));  // ext4 flushes a file that is written over.
  return scratch().write(name, bytes);
}

Inputs project_files(std::string_view folder, std::string_view extension) {
  std::set<std::string> paths;
  std::error_code missing;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(kgtest::source_path(folder), missing)) {
    if (entry.is_regular_file() && entry.path().string().ends_with(extension)) {
      paths.insert(entry.path());
    }
  }
  Inputs files(paths.size());
  std::transform(paths.begin(), paths.end(), files.begin(), kgtest::read_file);
  return files;
}

const std::vector<std::string>& harmless_plugins() {
  static const std::vector<std::string> paths = [] {
    std::vector<std::string> all;
    std::istringstream names(KINEGRAPH_FUZZ_PLUGINS);
    for (std::string name; std::getline(names, name, ',');) {
      all.push_back(kgtest::build_path("lib/kinegraph/" + name + ".so"));
    }
    return all;
  }();
  return paths;
}

Printed run_command(const std::function<int()>& command) {
  // A command catches these, after which nothing would stop this process.
  constexpr std::array signals{SIGINT, SIGTERM, SIGHUP};
  std::array<struct sigaction, signals.size()> usual{};
  for (std::size_t i = 0; i < signals.size(); ++i) {
    sigaction(signals[i], nullptr, &usual[i]);
  }
  Printed printed;
  {
    const Diversion out(stdout, printed.out);
    const Diversion err(stderr, printed.err);
    printed.status = command();
  }
  for (std::size_t i = 0; i < signals.size(); ++i) {
    sigaction(signals[i], &usual[i], nullptr);
  }
  expect(printed.status >= 0 && printed.status <= 2, "a command ends with 0, 1 or 2");
  if (printed.status == 2 || !printed.err.empty()) {
    expect_readable(printed.err);
  }
  if (!printed.out.empty()) {
    expect_readable(printed.out);
  }
  return printed;
}

}  // namespace fuzz
