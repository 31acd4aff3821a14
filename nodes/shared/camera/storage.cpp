#include "nodes/shared/camera/storage.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cstddef>
#include <string>
#include <vector>

#include "nodes/shared/camera/calibration.hpp"
#include "runtime/text/decode.hpp"

namespace camera {
namespace {

constexpr std::size_t most_bytes = std::size_t{16} << 20U;
constexpr int deepest = 100;  // OpenCV's parsers recurse without a limit.

/// Splits at any line end, and turns tabs into spaces.
std::vector<std::string> lines_of(std::string_view text) {
  std::vector<std::string> lines(1);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\n' || text[i] == '\r') {
      i += text.substr(i, 2) == "\r\n" ? 1 : 0;
      lines.emplace_back();
    } else if (text[i] == '\0') {
      throw Error("it is not a text file");
    } else {
      lines.back() += text[i] == '\t' ? ' ' : text[i];
    }
  }
  return lines;
}

/// Measures the nesting: open brackets or elements, and in YAML the indentation and the
/// keys and dashes that begin a line's value. Strings and YAML's comments do not count.
struct Nesting {
  bool yaml;
  int open = 0;

  bool fits(const std::string& line) {
    const std::size_t indent = line.find_first_not_of(' ');
    const bool block = yaml && open == 0 && indent != std::string::npos && line[indent] != '#';
    int depth = block ? static_cast<int>(indent) : 0;
    char inside = 0;  // the quote, or '#'
    for (std::size_t i = 0; i < line.size() && open + depth <= deepest; ++i) {
      const char here = line[i];
      const char next = line[i + 1];
      if (inside != 0) {
        i += here == '\\' && inside == '"' ? 1 : 0;
        inside = here == inside && here != '#' ? '\0' : inside;
      } else if (here == '"' || (yaml && (here == '\'' || here == '#'))) {
        inside = here;
      } else {
        open = std::max(open + opens(here, next), 0);
        depth += block && open == 0 && (here == ':' || here == '-') && next != here ? 1 : 0;
      }
    }
    return open + depth <= deepest;
  }

  static int opens(char here, char next) {
    if (here == ']' || here == '}' || (here == '<' && next == '/')) {
      return -1;
    }
    return here == '[' || here == '{' || (here == '<' && next != '!' && next != '?') ? 1 : 0;
  }
};

void check_depth(const std::vector<std::string>& lines, bool yaml) {
  Nesting nesting{yaml};
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!nesting.fits(lines[i])) {
      throw Error("it is nested more than " + std::to_string(deepest) + " deep",
                  static_cast<int>(i) + 1);
    }
  }
}

/// Other writers of YAML leave out the directive, or spell it another way, and put a list's dashes
/// right under its key. Every line keeps its number.
void mend_yaml(std::vector<std::string>& lines) {
  std::vector<std::size_t> shifted;  // the indentation of each open list that is moved right
  std::size_t key = std::string::npos;
  bool begun = false;
  bool ended = false;
  for (std::string& line : lines) {
    const std::size_t indent = line.find_first_not_of(' ');
    const bool marker = line.starts_with("---") || line.starts_with("...");
    ended = ended || (marker && begun);
    if (ended || marker || indent == std::string::npos || line[indent] == '#' ||
        (!begun && line[indent] == '%')) {
      line.clear();
      continue;
    }
    begun = true;
    const bool item = line.compare(indent, 2, "- ") == 0 || line.substr(indent) == "-";
    while (!shifted.empty() && indent + (item ? 1 : 0) <= shifted.back()) {
      shifted.pop_back();
    }
    if (item && indent == key) {
      shifted.push_back(indent);
    }
    key =
        line[line.find_last_not_of(' ')] == ':' ? line.find_first_not_of("- ") : std::string::npos;
    line.insert(0, 2 * shifted.size(), ' ');
  }
}

/// OpenCV takes neither a key without a value, nor text that begins like a number, as a date does.
/// Both become strings. It would also take a comment after a word for a part of that.
void quote_yaml_text(std::vector<std::string>& lines) {
  std::size_t next_indent = 0;
  for (std::size_t i = lines.size(); i-- > 0;) {
    std::string& line = lines[i];
    if (line.empty()) {
      continue;
    }
    const std::size_t indent = line.find_first_not_of(' ');
    const std::size_t last = line.find_last_not_of(' ', line.find(" #", indent));
    const std::size_t colon = line.find(": ");
    if (line[last] == ':' && next_indent <= indent) {
      line.erase(last + 1).append(" ''");
    } else if (indent == 0 && colon < last) {
      const std::size_t first = line.find_first_not_of(' ', colon + 1);
      std::string value = line.substr(first, last + 1 - first);
      double number = 0;
      const char* end = std::from_chars(value.data(), value.data() + value.size(), number).ptr;
      if (end != value.data() && *end != '\0') {
        std::erase(value, '\'');
        line.erase(first).append("'").append(value).append("'");
      } else if (std::isalpha(static_cast<unsigned char>(value[0])) != 0) {
        line.erase(last + 1);
      }
    }
    next_indent = indent;
  }
}

/// OpenCV takes no \u escape, and none of the words that Python writes for no number. The escape
/// loses its meaning, and the words become strings.
void mend_json(std::string& line) {
  std::string mended;
  bool inside = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const std::string_view rest = std::string_view(line).substr(i);
    constexpr std::array<std::string_view, 4> words{"null", "NaN", "Infinity", "-Infinity"};
    const auto* word = std::find_if(words.begin(), words.end(),
                                    [&](std::string_view one) { return rest.starts_with(one); });
    if (inside && line[i] == '\\') {
      mended += rest.starts_with("\\u") ? "u" : rest.substr(0, 2);
      ++i;
    } else if (!inside && word != words.end()) {
      mended.append("\"").append(*word).append("\"");
      i += word->size() - 1;
    } else {
      inside = inside != (line[i] == '"');
      mended += line[i];
    }
  }
  line = mended;
}

/// Whether base64 data begin with the type of their numbers, such as "d" or "3f".
bool begins_with_type(std::string_view data) {
  constexpr std::string_view alphabet =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  if (data.size() < 4 || data.find_first_not_of(alphabet) < 4) {
    return false;
  }
  std::size_t bits = 0;
  for (const char digit : data.substr(0, 4)) {
    bits = bits << 6U | alphabet.find(digit);
  }
  const std::string start{static_cast<char>(bits >> 16U), static_cast<char>(bits >> 8U),
                          static_cast<char>(bits)};
  const std::size_t type = start.find_first_not_of("0123456789");
  return start[0] != '0' && type != std::string::npos && start.find_first_of("ucwsifdh") == type;
}

/// OpenCV loops for ever on base64 data that name no type.
void check_base64(const std::string& text, bool yaml, int lines_added) {
  struct Opening {
    bool yaml;
    std::string_view mark;
    std::string_view then;  // each of these, after any spaces
  };
  for (const Opening opening : {Opening{true, "!!binary", "|\n"},
                                {true, "!^binary", "|\n"},
                                {true, "2002:binary>", "|\n"},
                                {false, "\"$base64$", ""},
                                {false, "\"binary\"", ">"},
                                {false, "'binary'", ">"}}) {
    const bool applies = opening.yaml == yaml && (opening.then != ">" || text[0] == '<');
    for (std::size_t at = 0; applies && (at = text.find(opening.mark, at)) != std::string::npos;) {
      at += opening.mark.size();
      std::string_view rest = std::string_view(text).substr(at);
      const auto skip = [&](const char* blanks) {
        rest.remove_prefix(std::min(rest.find_first_not_of(blanks), rest.size()));
      };
      bool opens = true;
      for (const char next : opening.then) {
        skip(" ");
        opens = opens && rest.starts_with(next);
        rest.remove_prefix(opens ? 1 : 0);
      }
      skip(opening.then.empty() ? "" : " \n");
      if (!opens || !begins_with_type(rest)) {
        const auto breaks = std::count(text.data(), text.data() + at, '\n');
        throw Error("its base64 data do not begin as OpenCV's do",
                    static_cast<int>(breaks) + 1 - lines_added);
      }
    }
  }
}

/// OpenCV words a syntax error as "FILE(LINE): CAUSE", in one member or the other.
Error syntax_error(const cv::Exception& error, const char* format, int lines_added) {
  const std::string lead = std::string("it cannot be read as ") + format;
  for (const std::string& text : {error.func, error.err}) {
    const std::size_t close = text.rfind("): ");
    const std::size_t open = text.rfind('(', close);
    if (close != std::string::npos && open != std::string::npos) {
      int line = 0;
      std::from_chars(&text[open + 1], &text[close], line);
      return Error(lead + ": " + text.substr(close + 3), std::max(line - lines_added, 1));
    }
  }
  return Error(lead);
}

}  // namespace

Storage open_storage(std::string_view bytes) {
  if (bytes.size() > most_bytes) {
    throw Error("it is larger than 16 MiB, which no calibration is");
  }
  const kinegraph::text::Decoded decoded = kinegraph::text::decode(bytes);
  if (!decoded.error.empty()) {
    throw Error(decoded.error, static_cast<int>(lines_of(decoded.utf8).size()));
  }
  const std::size_t first = decoded.utf8.find_first_not_of(" \t\r\n");
  if (first == std::string::npos) {
    throw Error("it is empty");
  }
  const bool xml = decoded.utf8[first] == '<';
  const bool yaml = !xml && decoded.utf8[first] != '{';
  std::vector<std::string> lines = lines_of(decoded.utf8);
  check_depth(lines, yaml);
  if (yaml) {
    mend_yaml(lines);
    quote_yaml_text(lines);
  } else if (!xml) {
    std::for_each(lines.begin(), lines.end(), mend_json);
  }
  std::string text;
  for (const std::string& line : lines) {
    text += (yaml ? " " : "") + line + '\n';
  }
  // OpenCV tells the format by the very first bytes.
  int lines_added = 0;
  if (yaml) {
    // All goes under one key: OpenCV can loop for ever on text that follows the root's end.
    text.insert(0, "%YAML:1.0\nroot:\n");
    lines_added = 2;
  } else {
    const auto start = text.begin() + static_cast<std::ptrdiff_t>(text.find_first_of("<{"));
    lines_added = -static_cast<int>(std::count(text.begin(), start, '\n'));
    text.erase(text.begin(), start);
    text.insert(0, xml && !text.starts_with("<?xml") ? R"(<?xml version="1.0"?>)" : "");
  }
  check_base64(text, yaml, lines_added);
  const char* other = xml ? "XML" : "JSON";
  try {
    Storage storage;
    storage.file.open(text, cv::FileStorage::READ | cv::FileStorage::MEMORY);
    storage.root = yaml ? storage.file["root"] : storage.file.root();
    return storage;
  } catch (const cv::Exception& error) {
    throw syntax_error(error, yaml ? "YAML" : other, lines_added);
  } catch (const std::logic_error&) {
    throw Error(std::string("it cannot be read as ") + (yaml ? "YAML" : other));
  }
}

}  // namespace camera
