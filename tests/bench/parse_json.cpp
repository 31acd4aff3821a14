// parse_json FILE prints the seconds that a bare parse takes. A program of its own, so that it
// starts on a fresh heap as kinegraph does.
#include <cstdio>
#include <exception>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/bench/measure.hpp"

int main(int count, char** arguments) try {
  std::ostringstream bytes;
  bytes << std::ifstream(count == 2 ? arguments[1] : "").rdbuf();
  const std::string text = std::move(bytes).str();
  nlohmann::json tree;
  std::printf("%.6f\n", bench::seconds_for([&] { tree = nlohmann::json::parse(text); }));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
