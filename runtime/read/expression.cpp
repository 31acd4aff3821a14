#include "runtime/read/expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <kinegraph/math.hpp>
#include <utility>

#include "runtime/read/limits.hpp"
#include "runtime/read/operators.hpp"

namespace kinegraph {
namespace {

using operators::Mistake;

/// Parses and evaluates in one pass. A branch that is not taken is parsed but not evaluated, so
/// `len($a) > 0 ? $a[0] : 0` is safe.
class Expression {
 public:
  Expression(std::string_view text, Place place, const ParamLookup& lookup, Arena& arena)
      : rest_(text), place_(place), lookup_(lookup), arena_(arena) {}

  Value whole() {
    const Value result = conditional();
    skip_spaces();
    if (!rest_.empty()) {
      throw Mistake{fmt::format("expected an operator at {}", quote(rest_))};
    }
    return result;
  }

 private:
  /// Counts nesting, across expressions that read each other too, so the stack cannot overflow.
  struct Deeper {
    static inline thread_local int depth = 0;
    Deeper() {
      if (depth >= 3 * limits::value_depth) {
        throw Mistake{"it is nested too deeply"};
      }
      ++depth;
    }
    Deeper(const Deeper&) = delete;
    Deeper& operator=(const Deeper&) = delete;
    ~Deeper() { --depth; }
  };

  void skip_spaces() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
  }

  bool accept(std::string_view symbol) {
    skip_spaces();
    const bool found = rest_.starts_with(symbol);
    rest_.remove_prefix(found ? symbol.size() : 0);
    return found;
  }

  void expect(std::string_view symbol) {
    if (!accept(symbol)) {
      throw Mistake{fmt::format("expected {} at {}", quote(symbol),
                                rest_.empty() ? "the end" : quote(rest_))};
    }
  }

  std::string_view word() {
    const auto* const end = std::find_if(rest_.begin(), rest_.end(), [](unsigned char c) {
      return std::isalnum(c) == 0 && c != '_';
    });
    const std::string_view result = rest_.substr(0, end - rest_.begin());
    rest_.remove_prefix(result.size());
    return result;
  }

  template <class Parse>
  Value only_if(bool taken, Parse parse) {
    const bool was_live = std::exchange(live_, live_ && taken);
    const Value result = parse();
    live_ = was_live;
    return result;
  }

  bool holds(const Value& value) const { return live_ && operators::truth(value); }

  Value conditional() {
    const Deeper deeper;
    const Value condition = logical(true);
    if (!accept("?")) {
      return condition;
    }
    const bool first = holds(condition);
    const Value yes = only_if(first, [&] { return conditional(); });
    expect(":");
    const Value no = only_if(!first, [&] { return conditional(); });
    return first ? yes : no;
  }

  Value logical(bool is_or) {
    const auto operand = [&] { return is_or ? logical(false) : infix(0); };
    Value left = operand();
    while (accept(is_or ? "||" : "&&")) {
      const bool settled = holds(left) == is_or;
      const Value right = only_if(!settled, operand);
      left = Value::of_bool(settled ? is_or : holds(right), place_);
    }
    return left;
  }

  Value infix(std::size_t level) {
    static const std::array<std::vector<std::string_view>, 4> symbols{
        {{"==", "!="}, {"<=", ">=", "<", ">"}, {"+", "-"}, {"*", "/", "%"}}};
    const auto operand = [&] { return level + 1 < symbols.size() ? infix(level + 1) : unary(); };
    Value left = operand();
    while (true) {
      const auto symbol = std::find_if(symbols[level].begin(), symbols[level].end(),
                                       [&](std::string_view s) { return accept(s); });
      if (symbol == symbols[level].end()) {
        return left;
      }
      left = combine(*symbol, left, operand());
    }
  }

  Value combine(std::string_view symbol, const Value& left, const Value& right) const {
    return live_ ? operators::binary(symbol, left, right, place_, arena_) : left;
  }

  Value unary() {
    const Deeper deeper;
    if (accept("-")) {
      const Value operand = unary();
      return live_ ? operators::negate(operand, place_) : operand;
    }
    if (accept("!")) {
      return Value::of_bool(!holds(unary()), place_);
    }
    if (accept("+")) {
      return unary();
    }
    const Value base = postfix();
    return accept("^") ? combine("^", base, unary()) : base;
  }

  Value postfix() {
    Value value = primary();
    while (true) {
      Value key;
      if (accept("[")) {
        key = conditional();
        expect("]");
      } else if (accept(".")) {
        key = text(word());
      } else {
        return value;
      }
      value = live_ ? operators::index(value, key) : value;
      stop_if_invalid(value);
    }
  }

  static void stop_if_invalid(const Value& value) {
    if (value.is_invalid()) {
      throw Mistake{};
    }
  }

  Value text(std::string_view content) const {
    Value value = Value::of(Value::Kind::text, place_);
    value.text = arena_.text(content);
    return value;
  }

  std::vector<Value> items(std::string_view closer) {
    std::vector<Value> result;
    if (accept(closer)) {
      return result;
    }
    do {
      result.push_back(conditional());
    } while (accept(","));
    expect(closer);
    return result;
  }

  Value primary() {
    if (accept("(")) {
      const Value inner = conditional();
      expect(")");
      return inner;
    }
    if (accept("[")) {
      return operators::container(Value::Kind::list, items("]"), place_, arena_);
    }
    if (accept("$")) {
      const std::string_view name = word();
      const Value value = live_ ? lookup_(name, place_) : Value();
      stop_if_invalid(value);
      return value;
    }
    if (rest_.starts_with('\'') || rest_.starts_with('"')) {
      const std::size_t end = rest_.find(rest_[0], 1);
      if (end == std::string_view::npos) {
        throw Mistake{"a quote is not closed"};
      }
      return text(std::exchange(rest_, rest_.substr(end + 1)).substr(1, end - 1));
    }
    if (!rest_.empty() &&
        (std::isdigit(static_cast<unsigned char>(rest_[0])) != 0 || rest_[0] == '.')) {
      return number();
    }
    return named(word());
  }

  Value named(std::string_view name) {
    if (name.empty()) {
      throw Mistake{
          fmt::format("expected a value at {}", rest_.empty() ? "the end" : quote(rest_))};
    }
    if (accept("(")) {
      const std::vector<Value> arguments = items(")");
      return live_ ? operators::call(name, arguments, place_) : Value();
    }
    if (name == "true" || name == "false") {
      return Value::of_bool(name == "true", place_);
    }
    if (name == "pi") {
      return Value::of_number(kg::pi, {}, place_);
    }
    if (name == "null") {
      return Value::of(Value::Kind::null, place_);
    }
    throw Mistake{fmt::format("{} means nothing here", quote(name)),
                  fmt::format("a parameter is written ${0}, and text '{0}'", name)};
  }

  /// A number, and the unit that follows it. The unit has no spaces: "2 m/s * $t".
  Value number() {
    double bare = 0;
    const std::size_t digits =
        std::from_chars(rest_.data(), rest_.data() + rest_.size(), bare).ptr - rest_.data();
    const auto letter = [&](std::size_t at) {
      const auto c = static_cast<unsigned char>(at < rest_.size() ? rest_[at] : 0);
      return std::isalpha(c) != 0 || c >= 0x80;
    };
    std::size_t end = digits;
    for (std::size_t at = rest_.find_first_not_of(' ', digits); letter(at); at = end + 1) {
      for (end = at; letter(end);) {
        ++end;
      }
      if (rest_.substr(end).starts_with('^')) {
        end = std::min(
            rest_.find_first_not_of("0123456789", end + (rest_.substr(end, 2) == "^-" ? 2 : 1)),
            rest_.size());
      }
      const std::string_view after = rest_.substr(end);
      // "2 m/sqrt(2)" and "2 m*pi" leave the unit after "m".
      const std::string_view next = after.substr(0, after.find_first_of(" */^)],+-", 1));
      if (!(after.starts_with('/') || after.starts_with('*')) || !parse_unit(next.substr(1))) {
        break;
      }
    }
    std::string why;
    const std::optional<Quantity> quantity = parse_quantity(rest_.substr(0, end), &why);
    if (!quantity) {
      throw Mistake{fmt::format("expected a number at {}", quote(rest_)), why};
    }
    rest_.remove_prefix(end);
    return Value::of_number(quantity->value, quantity->dimension, place_);
  }

  std::string_view rest_;
  Place place_;
  const ParamLookup& lookup_;
  Arena& arena_;
  bool live_ = true;
};

Value evaluate_text(const Value& value, const ParamLookup& lookup, Arena& arena) {
  const std::string_view text = value.text;
  if (text.starts_with('=')) {
    return Expression(text.substr(1), value.place, lookup, arena).whole();
  }
  if (text.starts_with('$') && !text.starts_with("$$")) {
    return Expression(text, value.place, lookup, arena).whole();
  }
  std::string plain;
  for (std::size_t i = 0; i < text.size(); i += text.substr(i, 2) == "$$" ? 2 : 1) {
    plain += text[i];
  }
  Value result = Value::of(Value::Kind::text, value.place);
  result.text = arena.text(plain);
  return result;
}

}  // namespace

Value evaluate(const Value& value, const ParamLookup& lookup, Documents& documents) {
  if (!value.dynamic) {
    return value;
  }
  Value result = Value::of(Value::Kind::invalid, value.place);
  try {
    if (value.is_text()) {
      result = evaluate_text(value, lookup, documents.arena);
    } else {
      std::vector<Value> items;
      items.reserve(value.items.size());
      for (const Value& item : value.items) {
        items.push_back(evaluate(item, lookup, documents));
      }
      result = operators::container(value.kind, items, value.place, documents.arena);
    }
  } catch (const Mistake& mistake) {
    if (!mistake.cause.empty()) {
      documents.diagnostics.error(value.place, "cannot evaluate this: " + mistake.cause,
                                  mistake.hint);
    }
  }
  result.key = value.key;
  result.key_place = value.key_place;
  return result;
}

}  // namespace kinegraph
