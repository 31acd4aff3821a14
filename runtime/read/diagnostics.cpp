#include "runtime/read/diagnostics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <tuple>

#include "runtime/text/decode.hpp"

namespace kinegraph {
namespace {

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80U; }

std::size_t characters(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char c) { return !is_continuation(c); });
}

/// Moves back to the start of a character.
std::size_t boundary(std::string_view text, std::size_t at) {
  while (at > 0 && at < text.size() && is_continuation(text[at])) {
    --at;
  }
  return at;
}

std::size_t line_number(std::string_view before) {
  std::size_t line = 1 + std::count(before.begin(), before.end(), '\n');
  for (std::size_t at = before.find('\r'); at != std::string_view::npos;
       at = before.find('\r', at + 1)) {
    line += before.substr(at, 2) == "\r\n" ? 0 : 1;
  }
  return line;
}

std::size_t token_bytes(std::string_view rest) {
  if (!rest.starts_with('"')) {
    return std::clamp<std::size_t>(rest.find_first_of(" \t,:[]{}"), 1, rest.size() + 1);
  }
  std::size_t end = 1;
  while (end < rest.size() && rest[end] != '"') {
    end += rest[end] == '\\' ? 2 : 1;
  }
  return end + 1;
}

std::string without_tabs(std::string_view text) {
  std::string result(text);
  std::replace(result.begin(), result.end(), '\t', ' ');
  return printable(result);
}

std::string render(const Diagnostic& item) {
  const std::string cause = (item.is_error ? "" : "warning: ") + printable(item.cause);
  const std::string hint = printable(item.hint);
  const Source* source = item.place.source;
  if (source == nullptr || source->is_argument) {
    return fmt::format("{}: {}{}{}\n", source == nullptr ? "kinegraph" : printable(source->name),
                       cause, hint.empty() ? "" : "; ", hint);
  }
  const std::string_view text = source->text;
  const std::size_t at = std::min<std::size_t>(item.place.offset, text.size());
  const std::size_t start = at == 0 ? 0 : text.find_last_of("\r\n", at - 1) + 1;
  const std::size_t line = line_number(text.substr(0, start));

  // A file on one long line shows only the part round the place.
  constexpr std::size_t reach = 100;
  const std::size_t from = at - start > reach ? boundary(text, at - reach / 2) : start;
  std::string_view rest = text.substr(at, boundary(text, at + reach) - at);
  rest = rest.substr(0, rest.find_first_of("\r\n"));
  const std::string before =
      (from > start ? "..." : "") + without_tabs(text.substr(from, at - from));
  const std::size_t width = std::max<std::size_t>(characters(rest.substr(0, token_bytes(rest))), 1);
  const std::string number = fmt::format("{:5}", line);
  return fmt::format("{}:{}:{}: {}\n{} | {}{}\n{} | {}^{}{}{}\n", printable(source->name), line,
                     characters(text.substr(start, at - start)) + 1, cause, number, before,
                     without_tabs(rest), std::string(number.size(), ' '),
                     std::string(characters(before), ' '), std::string(width - 1, '~'),
                     hint.empty() ? "" : " ", hint);
}

/// Edits from one name to the other, ignoring case; swapping two neighbours is one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
           std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  const std::size_t width = b.size() + 1;
  std::vector<std::size_t> rows(3 * width);
  const auto cell = [&](std::size_t i, std::size_t j) -> std::size_t& {
    return rows[i % 3 * width + j];
  };
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t best = i + j;
      if (i > 0 && j > 0) {
        best = std::min(
            {cell(i - 1, j) + 1, cell(i, j - 1) + 1, cell(i - 1, j - 1) + (same(i, j) ? 0 : 1)});
      }
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
        best = std::min(best, cell(i - 2, j - 2) + 1);
      }
      cell(i, j) = best;
    }
  }
  return cell(a.size(), b.size());
}

}  // namespace

void Diagnostics::add(Diagnostic diagnostic) {
  std::size_t& count = diagnostic.is_error ? errors_ : warnings_;
  if (count < shown) {
    // A file that is included twice makes each of its own mistakes twice.
    for (const Diagnostic& other : all_) {
      if (other.place.source == diagnostic.place.source &&
          other.place.offset == diagnostic.place.offset && other.cause == diagnostic.cause) {
        return;
      }
    }
    all_.push_back(std::move(diagnostic));
  }
  ++count;
}

void Diagnostics::error(Place place, std::string cause, std::string hint) {
  add({true, place, std::move(cause), std::move(hint)});
}

void Diagnostics::warning(Place place, std::string cause, std::string hint) {
  add({false, place, std::move(cause), std::move(hint)});
}

void Diagnostics::merge(const Diagnostics& other) {
  for (const Diagnostic& item : other.all_) {
    add(item);
  }
}

std::string Diagnostics::text() const {
  std::vector<const Diagnostic*> sorted;
  sorted.reserve(all_.size());
  for (const Diagnostic& item : all_) {
    sorted.push_back(&item);
  }
  const auto rank = [](const Diagnostic* item) {
    const Source* source = item->place.source;
    return std::tuple(!item->is_error, source == nullptr ? std::string_view() : source->name,
                      item->place.offset);
  };
  std::stable_sort(sorted.begin(), sorted.end(),
                   [&](const Diagnostic* a, const Diagnostic* b) { return rank(a) < rank(b); });
  std::string result;
  for (const Diagnostic* item : sorted) {
    result += render(*item);
  }
  if (errors_ > shown) {
    result += fmt::format("and {} more errors\n", errors_ - shown);
  }
  if (warnings_ > shown) {
    result += fmt::format("and {} more warnings\n", warnings_ - shown);
  }
  return result;
}

std::string suggest(std::string_view wrong, const std::vector<std::string_view>& names) {
  std::string_view nearest;
  std::size_t best = std::min<std::size_t>(wrong.size() / 3, 4) + 2;
  for (const std::string_view name : names) {
    if (std::max(name.size(), wrong.size()) - std::min(name.size(), wrong.size()) >= best) {
      continue;
    }
    const std::size_t distance = edit_distance(wrong, name);
    if (distance < best && distance < std::max(name.size(), wrong.size())) {
      best = distance;
      nearest = name;
    }
  }
  // A name that lacks its family, or is cut short: "gain" for "math.gain".
  for (const std::string_view name : names) {
    if (nearest.empty() && wrong.size() >= 3 &&
        (name.starts_with(wrong) || name.ends_with(wrong))) {
      nearest = name;
    }
  }
  if (!nearest.empty()) {
    return fmt::format("did you mean {}?", quote(nearest));
  }
  constexpr std::size_t listed = 16;
  if (names.empty() || names.size() > listed) {
    return {};
  }
  std::string list = names.size() == 1 ? "there is only " : "choose from ";
  for (std::size_t i = 0; i < names.size(); ++i) {
    list += (i == 0 ? "" : ", ") + quote(names[i]);
  }
  return list;
}

std::string printable(std::string_view text) {
  std::string result;
  std::size_t sound = 0;  // It is UTF-8 up to here.
  for (std::size_t i = 0; i < text.size(); ++i) {
    sound = i < sound ? sound : i + text::valid_utf8_length(text.substr(i));
    const auto byte = static_cast<unsigned char>(text[i]);
    const auto next = static_cast<unsigned char>(i + 1 < text.size() ? text[i + 1] : 0);
    if (byte < 0x20 || byte == 0x7f || i == sound) {
      result += fmt::format("\\x{:02x}", byte);
    } else if (byte == 0xc2 && next >= 0x80 && next < 0xa0) {
      result += fmt::format("\\x{:02x}", next);
      ++i;
    } else {
      result += text[i];
    }
  }
  return result;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 300;
  if (text.size() > longest) {
    return '"' + printable(text.substr(0, boundary(text, longest))) + "...\"";
  }
  return '"' + printable(text) + '"';
}

}  // namespace kinegraph
