// Random edits of the shipped graphs in many layouts, beside the same edits of nlohmann's tree.
#include <doctest/doctest.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <random>
#include <set>

#include "tests/support/files.hpp"
#include "tests/support/trials.hpp"
#include "tools/inspector/edit/json_edit.hpp"

namespace {

namespace edit = kinegraph::edit;
using edit::operator/;
using Tree = nlohmann::ordered_json;

Tree tree_of(const std::string& text) { return Tree::parse(text, nullptr, true, true); }

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Each with its line break, and without commas, which a neighbour's edit may move.
std::vector<std::string> lines_without_commas(std::string_view text) {
  std::vector<std::string> lines(1);
  for (std::size_t at = 0; at < text.size(); ++at) {
    lines.back().append(text[at] == ',' ? 0 : 1, text[at]);
    if (text[at] == '\n' || (text[at] == '\r' && text.substr(at, 2) != "\r\n")) {
      lines.emplace_back();
    }
  }
  return lines;
}

class RandomEditor {
 public:
  explicit RandomEditor(std::uint32_t seed) : random_(seed) {}

  /// The same value, with comments and white space of all kinds between its tokens.
  std::string scrambled(const Tree& value) {
    if (!value.is_structured()) {
      return gap() + value.dump() + gap();
    }
    std::string inner;
    for (const auto& item : value.items()) {
      inner += inner.empty() ? "" : ",";
      inner += value.is_object() ? gap() + Tree(item.key()).dump() + gap() + ':' : "";
      inner += scrambled(item.value());
    }
    return gap() + (value.is_object() ? '{' + inner + gap() + '}' : '[' + inner + gap() + ']') +
           gap();
  }

  void edit_and_check(std::string& text) {
    const std::string before = text;
    Tree tree = tree_of(text);
    edit::Path path;
    Tree* container = &tree;
    std::size_t index = below(tree.size() + 1);
    while (index < container->size() && child(*container, index)->is_structured() && below(5) > 0) {
      path.push_back(key_at(*container, index));
      container = &*child(*container, index);
      index = below(container->size() + 1);
    }
    INFO("at ", edit::dotted(path), ", item ", index, " of\n", before);
    const std::size_t kind = below(4);
    if (index == container->size() || (kind == 0 && container->is_array())) {
      add(text, path, *container, index);
    } else {
      change(text, path / key_at(*container, index), *container, index, kind);
    }
    INFO("gave\n", text);
    REQUIRE(edit::is_json(text));
    REQUIRE(nlohmann::json(tree_of(text)) == nlohmann::json(tree));
    REQUIRE((!keeps_order_ || tree_of(text) == tree));
    check_lines(before, text);
  }

 private:
  std::size_t below(std::size_t count) { return random_() % count; }
  static Tree::iterator child(Tree& container, std::size_t index) {
    return std::next(container.begin(), static_cast<std::ptrdiff_t>(index));
  }
  static std::string key_at(Tree& container, std::size_t index) {
    return container.is_object() ? child(container, index).key() : std::to_string(index);
  }

  std::string gap() {
    const std::string mark = "#" + std::to_string(++count_) + "#";
    const std::array<std::string, 8> gaps{" ",
                                          "\n  ",
                                          "\r\n\t",
                                          "/*" + mark + " \"], */",
                                          "\n",
                                          " // }," + mark + "\n",
                                          "/* " + mark + "\n // */",
                                          "\r\n"};
    const std::size_t choice = below(3 * gaps.size());
    return choice < gaps.size() ? gaps[choice] : "";
  }

  Tree value(int depth = 0) {
    const std::array<Tree, 7> scalars{
        Tree(), true, -3, 1.5e-9, "8 cm", "\"/* µ \\\n", std::string(40, 'w')};
    const std::size_t choice = below(scalars.size() + (depth < 2 ? 5 : 0));
    if (choice < scalars.size()) {
      return scalars[choice];
    }
    Tree made = choice % 2 == 0 ? Tree::array() : Tree::object();
    for (std::size_t i = below(4); i > 0; --i) {
      (made.is_array() ? made.emplace_back() : made[std::to_string(i)]) = value(depth + 1);
    }
    return made;
  }

  void add(std::string& text, const edit::Path& path, Tree& container, std::size_t index) {
    const Tree added = value();
    keeps_order_ = true;
    span_.reset();
    if (container.is_array()) {
      edit::insert_element(text, path / std::to_string(index), added.dump());
      container.insert(child(container, index), added);
    } else {
      const std::string key = "new \"" + std::to_string(++count_);
      edit::set_value(text, path / key, added.dump());
      container[key] = added;
    }
  }

  void change(std::string& text, const edit::Path& path, Tree& container, std::size_t index,
              std::size_t kind) {
    span_ = edit::find_item(text, path);
    keeps_order_ = kind == 1;  // Members that are set keep the file's order, not the new value's.
    if (kind == 1) {
      // The last item of a container takes the line between the brackets along.
      span_ = container.size() > 1 ? span_ : edit::find_item(text, {path.begin(), path.end() - 1});
      edit::remove_value(text, path);
      container.erase(child(container, index));
    } else if (kind == 2 && container.is_object()) {
      const std::string key = "renamed" + std::to_string(++count_);
      edit::rename_key(text, path, key);
      const Tree moved = container[path.back()];
      container.erase(path.back());
      container[key] = moved;
    } else {
      *child(container, index) = value();
      edit::set_value(text, path, child(container, index)->dump());
    }
  }

  /// An addition may touch one old line, and any other edit the lines of its item.
  void check_lines(const std::string& before, const std::string& after) const {
    const std::vector<std::string> olds = lines_without_commas(before);
    const std::vector<std::string> news = lines_without_commas(after);
    const std::size_t head =
        std::mismatch(olds.begin(), olds.end(), news.begin(), news.end()).first - olds.begin();
    const std::size_t tail =
        std::mismatch(olds.rbegin(), olds.rend(), news.rbegin(), news.rend()).first - olds.rbegin();
    const std::size_t first = span_ ? edit::line_of(before, span_->begin) : 1;
    const std::size_t last = span_ ? edit::line_of(before, span_->end) : 0;
    CHECK(head + 1 >= first);
    CHECK((span_ ? tail + last : head + tail + 1) >= olds.size());
    for (std::size_t at = 0; (at = before.find('#', at)) != std::string::npos;) {
      const std::size_t end = before.find('#', at + 1) + 1;
      const std::size_t line = edit::line_of(before, at);
      if (line < first || line > last) {
        CHECK(after.find(before.substr(at, end - at)) != std::string::npos);
      }
      at = end;
    }
  }

  std::mt19937 random_;
  std::size_t count_ = 0;
  std::optional<edit::Item> span_;  // of what was changed; none for an addition
  bool keeps_order_ = true;
};

}  // namespace

TEST_CASE("random edits give the expected value, and leave all other lines and comments") {
  std::set<std::string> files;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(kgtest::source_path("graphs"))) {
    if (entry.path().extension() == ".json") {
      files.insert(entry.path());
    }
  }
  REQUIRE(files.size() > 10);
  std::uint32_t seed = 0;
  for (const std::string& file : files) {
    const std::string shipped = replaced(kgtest::read_file(file), "#", "");
    const Tree tree = tree_of(shipped);
    RandomEditor editor(++seed);
    for (std::string text :
         {shipped, replaced(replaced(shipped, "\n", "\r\n"), "  ", "\t"),
          replaced(shipped, "\n", "\r"), tree.dump(), tree.dump(4), editor.scrambled(tree)}) {
      for (int i = 0; i < kgtest::trials(8); ++i) {
        editor.edit_and_check(text);
      }
    }
  }
}

TEST_CASE("random edits hold in small files of any layout") {
  for (std::uint32_t seed = 0; seed < 600; ++seed) {
    RandomEditor editor(seed);
    std::string text = editor.scrambled(tree_of(R"({"a": [1, [], 2], "b": {"c": {}, "d": 1}})"));
    for (int i = 0; i < 10; ++i) {
      editor.edit_and_check(text);
    }
  }
}
