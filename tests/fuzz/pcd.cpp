// Point clouds.
#include "nodes/localise/pcd.hpp"

#include <fmt/core.h>

#include "tests/fuzz/target.hpp"
#include "tests/runtime/mcap/by_hand.hpp"

namespace fuzz::clouds {

namespace pcd = localise::pcd;

bool check(std::string_view input) {
  std::vector<float> numbers;
  try {
    numbers = pcd::read(input).numbers;
  } catch (const pcd::Error& error) {
    expect_readable(error.what());
    return false;
  }
  for (const float number : numbers) {
    expect(std::abs(number) <= pcd::farthest, "every point is finite and within range");
  }
  std::string binary = fmt::format("FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS {}\nDATA binary\n",
                                   numbers.size() / 3);
  for (const float number : numbers) {
    binary += kgtest::by_hand::number(std::bit_cast<std::uint32_t>(number / 2), 4);
  }
  const std::vector<float> halves = pcd::read(binary).numbers;
  expect(std::equal(numbers.begin(), numbers.end(), halves.begin(), halves.end(),
                    [](float number, float half) { return number / 2 == half; }),
         "the cloud can be written and read back");
  return true;
}

Inputs seeds() {
  using kgtest::by_hand::number;
  const std::string header =
      "# .PCD\nVERSION .7\nFIELDS x _ y z\nSIZE 4 1 2 1\nTYPE F U I U\nCOUNT 1 2 1 1\nWIDTH 2\n"
      "HEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS 2\nDATA ";
  Inputs all{header + "ascii\n1.5 0 0 -2 +3\nnan 0 0 0 0\n",
             header + "binary\n" + std::string(18, '\1'),
             header + "binary_compressed\n" + number(6, 4) + number(18, 4) +
                 std::string{1, 1, 2, '\xe0', 7, 1}};
  all.push_back(project_files("graphs", ".pcd").at(0));
  return all;
}

const Registered target{"pcd", {check, seeds, 512}};

}  // namespace fuzz::clouds
