#include "tests/docs/links.hpp"

#include <cctype>
#include <set>

#include "tests/support/files.hpp"

namespace docs {
namespace {

/// As GitHub makes them from headings.
std::set<std::string> anchors_of(const Page& page) {
  std::set<std::string> anchors;
  for (const std::string& line : page.prose) {
    const std::size_t level = line.find_first_not_of('#');
    if (level == 0 || level == std::string::npos || line[level] != ' ') {
      continue;
    }
    std::string slug;
    for (const unsigned char c : line.substr(level + 1)) {
      if (std::isalnum(c) != 0 || c == '_' || c == '-' || c == ' ' || c >= 0x80) {
        slug += c == ' ' ? '-' : static_cast<char>(std::tolower(c));
      }
    }
    std::string anchor = slug;
    for (int copy = 1; !anchors.insert(anchor).second; ++copy) {
      anchor = slug + "-" + std::to_string(copy);
    }
  }
  return anchors;
}

Lines targets_in(const std::string& line) {
  Lines targets;
  bool in_code = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    in_code = in_code != (line[i] == '`');
    if (!in_code && line.compare(i, 2, "](") == 0) {
      targets.push_back(line.substr(i + 2, line.find_first_of(") ", i) - i - 2));
    }
  }
  return targets;
}

}  // namespace

Lines broken_links(const Page& page, const std::filesystem::path& file) {
  Lines problems;
  int number = 0;
  for (const std::string& line : page.prose) {
    ++number;
    for (const std::string& target : targets_in(line)) {
      if (target.find(':') != std::string::npos) {
        continue;
      }
      const std::size_t hash = target.find('#');
      const std::filesystem::path path =
          hash == 0 ? file : file.parent_path() / target.substr(0, hash);
      if (!std::filesystem::exists(path)) {
        problems.push_back(page.at(number) + "there is no file for " + target);
      } else if (hash != std::string::npos && path.extension() == ".md" &&
                 !anchors_of(read_page(path, kgtest::read_file(path)))
                      .contains(target.substr(hash + 1))) {
        problems.push_back(page.at(number) + "there is no heading for " + target);
      }
    }
  }
  return problems;
}

}  // namespace docs
