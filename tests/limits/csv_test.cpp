// docs/csv.md.
#include "tests/limits/edge.hpp"

namespace edge::tables {

Words playing(const Desk& desk, const std::string& table) {
  desk.write("a.csv", table);
  return run_of(desk, node_of("source.csv", R"("file": "a.csv", "time": "t", "columns": ["x"])"));
}

TEST_CASE("the limits of a CSV file") {
  check_edge({mib, "limit of 1 MiB"}, [](const Desk& desk, std::size_t bytes) {
    return playing(desk, "t,x,note\n0,1,a\n1,2," + std::string(bytes - 4, 'a') + "\r\n");
  });
  const auto with_break = [](const Desk& desk, std::size_t bytes) {
    const std::string half(bytes / 2, 'a');
    return playing(desk, "t,x,note\n0,1,a\n1,2,\"" + half + '\n' +
                             std::string(bytes - half.size() - 1, 'a') + "\"\n");
  };
  check_at({mib - 6, "limit of 1 MiB"}, with_break);  // With the rest, the row has 1 MiB.
  check_past({mib, "limit of 1 MiB"}, with_break);
  check_edge({16'384, "limit of 16384 columns"}, [](const Desk& desk, std::size_t columns) {
    return playing(desk,
                   "t,x," + repeated(columns - 2, "c{0}") + '\n' + repeated(columns, "1") + '\n');
  });
  check_edge({1000, "1000"}, [](const Desk& desk, std::size_t rows) {
    return playing(desk, repeated(rows - 2, "title\n", "") + "t,x\n0,1\n");
  });
  check_edge({4'000'000'000, "after the first"}, [](const Desk& desk, std::size_t seconds) {
    return playing(desk, fmt::format("t,x\n0,1\n{},2\n", seconds));
  });
}

TEST_CASE("a CSV line without end is refused long before the file's end") {
  check_past({4096 * mib, "limit of 1 MiB", {64}}, [](const Desk& desk, std::size_t bytes) {
    const Words words = playing(desk, "");
    write_sparse(desk, "a.csv", "t,x\n0,1\n1," + std::string(2 * mib, '2'), bytes);
    return words;
  });
}

}  // namespace edge::tables
