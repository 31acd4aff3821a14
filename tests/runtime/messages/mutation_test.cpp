#include <array>
#include <random>

#include "tests/runtime/messages/decode.hpp"

namespace kgtest {
namespace {

std::string mutated(std::string bytes, std::mt19937& random) {
  constexpr std::string_view marks = "[]<=/#\n \"{},.0\xFF";
  for (unsigned edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
    const std::size_t at = random() % bytes.size();
    const unsigned kind = random() % 4;
    if (kind == 0) {
      bytes[at] = static_cast<char>(random());
    } else if (kind == 1) {
      bytes[at] = marks[random() % marks.size()];
    } else if (kind == 2) {
      bytes.erase(at, random() % 8);
    } else {
      bytes.insert(at, bytes.substr(random() % bytes.size(), 12));
    }
  }
  return bytes;
}

/// Any other exception fails the test, and the sanitizers watch the rest.
template <class Attempt>
void check_read_or_refused(Attempt attempt) {
  std::mt19937 random(3);
  int refused = 0;
  constexpr int rounds = 3000;
  for (int round = 0; round < rounds; ++round) {
    try {
      attempt(random);
    } catch (const kinegraph::messages::Malformed&) {
      ++refused;
    } catch (const kinegraph::messages::Undecodable&) {
      ++refused;
    }
  }
  CHECK(refused > rounds / 20);
  CHECK(refused < rounds - rounds / 20);
}

/// Makes a random schema, with a payload for it and the text that this must decode to.
class RandomMessage {
 public:
  explicit RandomMessage(unsigned seed) : random_(seed), cdr(seed % 2 == 0) {
    for (std::size_t type = 0; type < types_.size(); ++type) {
      schema += type == 0 ? "" : uses(fmt::format("pkg/T{}", type), "");
      for (unsigned i = random_() % 6; i > 0; --i) {
        const Part part{random_() % (type + 1 < types_.size() ? 7 : 5), random_() % 4};
        const std::array<std::string, 5> names{"uint8", "int16", "float32", "float64", "string"};
        const std::array<std::string, 4> counts{"", "[2]", "[]", "[<=3]"};
        schema += fmt::format("{}{} m{}\n",
                              part.kind < 5 ? names[part.kind] : fmt::format("T{}", type + 1),
                              counts[part.count], types_[type].size());
        types_[type].push_back(part);
      }
    }
    write_type(0, "");
  }

 private:
  struct Part {
    std::size_t kind;
    std::size_t count;
  };

  void write_type(std::size_t type, const std::string& prefix) {
    if (types_[type].empty()) {
      cdr.put(false);
    }
    for (std::size_t i = 0; i < types_[type].size(); ++i) {
      const Part part = types_[type][i];
      const std::uint32_t length = part.count < 2 ? part.count + 1 : random_() % 4;
      if (part.count >= 2) {
        cdr.put(length);
      }
      for (std::uint32_t k = 0; k < length; ++k) {
        write_value(
            type, part.kind,
            fmt::format("{}m{}{}", prefix, i, part.count == 0 ? "" : fmt::format(".{}", k)));
      }
    }
  }

  void write_value(std::size_t type, std::size_t kind, const std::string& path) {
    const auto value = static_cast<std::uint8_t>(random_());
    if (kind > 4) {
      write_type(type + 1, path + ".");
      return;
    }
    if (kind == 4) {
      cdr.text(std::string(value % 9, 'x'));
      return;
    }
    if (kind < 2) {
      kind == 0 ? cdr.put(value) : cdr.put(std::int16_t{value});
    } else {
      kind == 2 ? cdr.put(static_cast<float>(value)) : cdr.put(static_cast<double>(value));
    }
    expected += fmt::format("{}{}={}", expected.empty() ? "" : " ", path, value);
  }

  std::mt19937 random_;
  std::array<std::vector<Part>, 3> types_;

 public:
  Cdr cdr;
  std::string schema;
  std::string expected;
};

}  // namespace

TEST_CASE("random schemas and payloads decode to the numbers that were put in") {
  for (unsigned seed = 0; seed < 1000; ++seed) {
    const RandomMessage message(seed);
    INFO(message.schema);
    REQUIRE(from_cdr(message.schema, message.cdr.bytes()) == message.expected);
  }
}

TEST_CASE("a mutated payload is read or refused") {
  check_read_or_refused([](std::mt19937& random) {
    const RandomMessage message(random());
    from_cdr(message.schema, mutated(message.cdr.bytes(), random));
  });
}

TEST_CASE("a mutated schema is read or refused") {
  check_read_or_refused([](std::mt19937& random) {
    const RandomMessage message(random());
    from_cdr(mutated(message.schema, random), message.cdr.bytes());
  });
}

TEST_CASE("mutated JSON and mutated paths are read or refused") {
  check_read_or_refused([](std::mt19937& random) {
    from_json(
        mutated(R"({"first.key[1]": [1.25, NaN, {"inner": true}], "some text": "more of it"})",
                random),
        {mutated("first.key[1][2].inner", random), ""});
  });
}

}  // namespace kgtest
