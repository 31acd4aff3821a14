#include "tests/bench/table.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <thread>

namespace bench {

void print_table(const std::vector<Row>& rows) {
  constexpr std::size_t columns = 6;
  std::vector<std::array<std::string, columns>> lines{
      {"figure", "kinegraph", "peer", "ratio", "target", "met"}, {}};
  for (const Row& row : rows) {
    lines.push_back(
        {row.figure, row.ours, row.peer, row.ratio, row.target, row.met ? "yes" : "NO"});
  }
  for (std::size_t column = 0; column < columns; ++column) {
    std::size_t width = 0;
    for (const auto& line : lines) {
      width = std::max(width, line[column].size());
    }
    lines[1][column].resize(width, '-');
    for (auto& line : lines) {
      line[column].resize(width, ' ');
    }
  }
  for (const auto& line : lines) {
    fmt::print("| {} |\n", fmt::join(line, " | "));
  }
}

std::string describe_machine() {
  utsname system{};
  uname(&system);
  std::string processor = system.machine;
  std::ifstream cpuinfo("/proc/cpuinfo");
  for (std::string line; std::getline(cpuinfo, line);) {
    if (line.starts_with("model name") && line.find(": ") != std::string::npos) {
      processor = line.substr(line.find(": ") + 2);
      break;
    }
  }
  double load = 0;
  getloadavg(&load, 1);
  return fmt::format("{}, {} CPUs, Linux {}, compiler {}; load average {:.1f} at the start.",
                     processor, std::thread::hardware_concurrency(), system.release, __VERSION__,
                     load);
}

}  // namespace bench
