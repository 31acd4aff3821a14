// As much of a Markdown page as its examples and links need.
#pragma once

#include <string>
#include <vector>

namespace docs {

using Lines = std::vector<std::string>;

/// <!-- example: VERB WORD...: REASON -->, above a block. docs/testing.md lists the verbs.
struct Mark {
  std::string verb;
  Lines words;
  std::string reason;
};

struct Block {
  int line = 0;
  std::string language;
  Mark mark;
  std::string text;
};

struct Page {
  std::string name;  // for messages
  std::vector<Block> blocks;
  Lines prose;  // every line, with those of the blocks left empty
  Lines problems;

  std::string at(int line) const { return name + ":" + std::to_string(line) + ": "; }
};

Page read_page(const std::string& name, const std::string& text);

Lines lines_of(const std::string& text);
Lines words_of(const std::string& text);

}  // namespace docs
