#include "tests/docs/page.hpp"

#include <algorithm>
#include <iterator>
#include <sstream>
#include <string_view>
#include <utility>

namespace docs {
namespace {

constexpr std::string_view mark_opener = "<!-- example:";

/// The verb is empty if the mark is not well formed.
Mark read_mark(const std::string& line) {
  const std::size_t end = line.find("-->");
  const std::string body = line.substr(mark_opener.size(), end - mark_opener.size());
  const std::size_t colon = body.find(": ");
  Lines words = words_of(body.substr(0, colon));
  if (words.empty() || end == std::string::npos) {
    return {};
  }
  const Mark mark{words[0],
                  {words.begin() + 1, words.end()},
                  colon == std::string::npos ? "" : body.substr(colon + 2)};
  const bool explained = !words_of(mark.reason).empty();
  const bool good = (mark.verb == "skip" && explained && mark.words.empty()) ||
                    (mark.verb == "vet" && explained) ||
                    (mark.verb == "file" && mark.words.size() == 1) || mark.verb == "output";
  return good ? mark : Mark{};
}

}  // namespace

Lines lines_of(const std::string& text) {
  std::istringstream stream(text);
  Lines lines;
  for (std::string line; std::getline(stream, line);) {
    lines.push_back(line);
  }
  return lines;
}

Lines words_of(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

Page read_page(const std::string& name, const std::string& text) {
  Page page{name, {}, lines_of(text), {}};
  Mark mark;
  bool fenced = false;
  int number = 0;
  for (std::string& line : page.prose) {
    ++number;
    const std::string bare = line.substr(std::min(line.find_first_not_of(' '), line.size()));
    if (bare.starts_with("```")) {
      fenced = !fenced;
      if (fenced) {
        page.blocks.push_back({number, bare.substr(3), std::exchange(mark, {}), ""});
      }
      line.clear();
    } else if (fenced) {
      page.blocks.back().text += std::exchange(line, {}) + '\n';
    } else if (bare.starts_with(mark_opener)) {
      mark = read_mark(bare);
      if (mark.verb.empty()) {
        page.problems.push_back(page.at(number) +
                                "a mark is \"skip: REASON\", \"vet WORD...: "
                                "REASON\", \"file NAME\" or \"output\"");
      }
    } else if (!bare.empty() && !std::exchange(mark, {}).verb.empty()) {
      page.problems.push_back(page.at(number) + "the mark above this has no block");
    }
  }
  if (fenced) {
    page.problems.push_back(page.at(page.blocks.back().line) + "this block is never closed");
  }
  return page;
}

}  // namespace docs
