#include "runtime/read/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <nlohmann/json.hpp>

#include "runtime/read/limits.hpp"

namespace kinegraph {
namespace {

/// nlohmann_json keeps no positions, so its input tells us how far it has read.
struct CountingIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* at;
  const char** reached;

  reference operator*() const { return *at; }
  CountingIterator& operator++() {
    *reached = ++at;
    return *this;
  }
  bool operator==(const CountingIterator& other) const { return at == other.at; }
};

class ValueBuilder {
 public:
  ValueBuilder(const Source& source, Arena& arena, Diagnostics& diagnostics)
      : source_(source), text_(source.text), arena_(arena), diagnostics_(diagnostics) {}

  Value parse() {
    const bool parsed = nlohmann::json::sax_parse(
        CountingIterator{text_.data(), &reached_},
        CountingIterator{text_.data() + text_.size(), &reached_}, this,
        nlohmann::json::input_format_t::json, /*strict=*/true, /*ignore_comments=*/true);
    if (parsed && next_token() < text_.size()) {  // The library stops at a zero byte.
      diagnostics_.error(place(next_token()), "this is not JSON: a zero byte follows the value");
    } else if (parsed) {
      return values_.front();
    }
    return Value::of(Value::Kind::invalid, place(0));
  }

  // The library's SAX interface.
  bool null() { return add(Value::of(Value::Kind::null, take())); }
  bool boolean(bool truth) { return add(Value::of_bool(truth, take())); }
  bool number_integer(std::int64_t whole) { return number(static_cast<double>(whole)); }
  bool number_unsigned(std::uint64_t whole) { return number(static_cast<double>(whole)); }
  bool number_float(double real, const std::string& /*text*/) { return number(real); }
  bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool string(std::string& text) {
    Value value = Value::of(Value::Kind::text, take());
    value.text = arena_.text(text);
    value.dynamic = !source_.is_argument && (text.starts_with('$') || text.starts_with('=') ||
                                             text.find("$$") != std::string::npos);
    if (text.find('\0') != std::string::npos) {
      diagnostics_.error(value.place, "text cannot hold a zero character");
    }
    return add(value);
  }
  bool key(std::string& text) {
    key_place_ = take();
    key_ = arena_.text(text);
    return true;
  }
  bool start_object(std::size_t /*size*/) { return open(Value::Kind::record); }
  bool start_array(std::size_t /*size*/) { return open(Value::Kind::list); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool parse_error(std::size_t /*read*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) {
    // Its message is "[id] parse error at ...: syntax error while parsing ... - CAUSE; last read".
    std::string_view cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
    cause = cause.substr(0, cause.find("; last read"));
    const std::size_t at = next_token(/*skip_separators=*/false);
    const std::size_t after =
        at < text_.size() && (text_[at] == ',' || text_[at] == ':') ? skip_blank(at + 1) : at;
    const std::size_t fault = after < offset_reached() || after == text_.size() ? after : at;
    const char found = fault < text_.size() ? text_[fault] : '\0';
    if (fault != at && text_[at] == ',' && (found == '}' || found == ']')) {
      diagnostics_.error(place(at), "this is not JSON: a comma after the last item", "remove it");
    } else {
      diagnostics_.error(place(fault), fmt::format("this is not JSON: {}", cause),
                         hint(cause, fault, fault == at));
    }
    return false;
  }

 private:
  std::string hint(std::string_view cause, std::size_t at, bool unseparated) const {
    const std::string_view rest = text_.substr(at);
    if (rest.empty()) {
      return open_.empty() ? "the file is empty" : "the file ends before every bracket is closed";
    }
    if (rest.starts_with('\'') || rest.starts_with("“") || rest.starts_with("”")) {
      return "use plain double quotes";
    }
    if (rest.starts_with('#')) {
      return "a comment starts with //";
    }
    if (rest.starts_with("NaN") || rest.starts_with("Inf") || rest.starts_with("-Inf")) {
      return "a number must be finite";
    }
    if (cause.starts_with("invalid literal")) {
      return R"(keys and text need double quotes, and so does a quantity: "8 cm")";
    }
    const bool in_container = cause.ends_with("expected '}'") || cause.ends_with("expected ']'");
    return unseparated && in_container && rest[0] != '}' && rest[0] != ']'
               ? "is a comma missing before this?"
               : "";
  }

  Place place(std::size_t offset) const { return {&source_, static_cast<std::uint32_t>(offset)}; }
  std::size_t offset_reached() const { return reached_ - text_.data(); }

  std::size_t skip_blank(std::size_t at) const {
    while (at < text_.size()) {
      const char c = text_[at];
      if (c == ' ' || c == '\n' || c == '\r' || c == '\t') {
        ++at;
      } else if (c == '/' && text_.substr(at, 2) == "//") {
        at = std::min(text_.find_first_of("\r\n", at), text_.size());
      } else if (c == '/' && text_.substr(at, 2) == "/*" &&
                 text_.find("*/", at + 2) != std::string_view::npos) {
        at = text_.find("*/", at + 2) + 2;
      } else {
        break;
      }
    }
    return at;
  }

  std::size_t next_token(bool skip_separators = true) const {
    const std::size_t at = skip_blank(token_end_);
    const bool separator = at < text_.size() && (text_[at] == ',' || text_[at] == ':');
    return skip_separators && separator ? skip_blank(at + 1) : at;
  }

  /// The place of the token that the library has just read.
  Place take() {
    const Place start = place(next_token());
    token_end_ = offset_reached();
    return start;
  }

  bool number(double value) {
    const Place start = take();
    // The library has read one character more, to find the number's end.
    token_end_ = std::min(text_.find_first_not_of("+-.0123456789eE", start.offset), text_.size());
    return add(Value::of_number(value, {}, start));
  }

  bool add(Value value) {
    if (++count_ > limits::file_values) {
      diagnostics_.error(value.place,
                         fmt::format("the file holds more than {} values", limits::file_values));
      return false;
    }
    if (!open_.empty() && values_[open_.back()].is_record()) {
      value.key = key_;
      value.key_place = key_place_;
    }
    values_.push_back(value);
    return true;
  }

  bool open(Value::Kind kind) {
    const Place start = take();
    if (open_.size() >= limits::value_depth) {
      diagnostics_.error(start,
                         fmt::format("values are nested more than {} deep", limits::value_depth));
      return false;
    }
    const bool added = add(Value::of(kind, start));
    open_.push_back(values_.size() - 1);
    return added;
  }

  bool close() {
    take();
    const std::size_t index = open_.back();
    open_.pop_back();
    const Value opened = values_[index];
    const std::span<const Value> written = std::span(values_).subspan(index + 1);
    Value value = Value::of_items(
        opened.kind, opened.is_record() ? sorted(written) : arena_.copy(written), opened.place);
    value.key = opened.key;
    value.key_place = opened.key_place;
    values_.resize(index);
    values_.push_back(value);
    return true;
  }

  std::span<Value> sorted(std::span<const Value> members) {
    order_.clear();
    for (const Value& member : members) {
      // The key's first bytes as one number settle most comparisons without a cache miss.
      std::uint64_t head = 0;
      for (std::size_t i = 0; i < sizeof head; ++i) {
        head =
            head << 8U | (i < member.key.size() ? static_cast<unsigned char>(member.key[i]) : 0U);
      }
      order_.emplace_back(head, &member);
    }
    std::sort(order_.begin(), order_.end(), [](const auto& a, const auto& b) {
      return a.first != b.first
                 ? a.first < b.first
                 : std::tie(a.second->key, a.second) < std::tie(b.second->key, b.second);
    });
    auto* kept = static_cast<Value*>(arena_.allocate(members.size_bytes() + 1, alignof(Value)));
    std::size_t count = 0;
    for (std::size_t i = 0; i < order_.size(); ++i) {
      const Value& member = *order_[i].second;
      if (i > 0 && order_[i - 1].first == order_[i].first && kept[count - 1].key == member.key) {
        diagnostics_.error(member.key_place,
                           fmt::format("the key {} is repeated", quote(member.key)),
                           "remove or rename one of them");
      } else {
        new (&kept[count++]) Value(member);
      }
    }
    return {kept, count};
  }

  const Source& source_;
  std::string_view text_;
  Arena& arena_;
  Diagnostics& diagnostics_;
  const char* reached_ = text_.data();
  std::size_t token_end_ = 0;
  std::size_t count_ = 0;
  std::string_view key_;
  Place key_place_;
  std::pmr::vector<Value> values_{
      huge_pages()};               // open containers, each followed by its items so far
  std::vector<std::size_t> open_;  // where those containers are
  std::vector<std::pair<std::uint64_t, const Value*>> order_;
};

}  // namespace

Value parse_json(const Source& source, Arena& arena, Diagnostics& diagnostics) {
  return ValueBuilder(source, arena, diagnostics).parse();
}

}  // namespace kinegraph
