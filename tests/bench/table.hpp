// The results, as a Markdown table.
#pragma once

#include <string>
#include <vector>

namespace bench {

struct Row {
  std::string figure;
  std::string ours;
  std::string peer;
  std::string ratio;
  std::string target;
  bool met;
};

void print_table(const std::vector<Row>& rows);

/// The processor, cores, kernel and compiler, and how busy the machine is.
std::string describe_machine();

}  // namespace bench
