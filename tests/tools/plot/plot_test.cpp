// Reads the figures back with libxml2, so every test also shows that its SVG is well-formed.
#include "tools/plot/plot.hpp"

#include <doctest/doctest.h>
#include <libxml/parser.h>
#include <libxml/xpath.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <random>

namespace {

using kinegraph::plot::Plot;
using kinegraph::plot::Series;

class Svg {
 public:
  explicit Svg(const Plot& plot) {
    const std::string text = plot.svg();
    document_.reset(xmlReadMemory(text.data(), static_cast<int>(text.size()), "", nullptr, 0));
    REQUIRE(document_);
  }

  /// The string value of an XPath expression.
  std::string query(const std::string& path) const {
    xmlXPathContext* context = xmlXPathNewContext(document_.get());
    const std::string expression = "string(" + path + ")";
    xmlXPathObject* found =
        xmlXPathEval(reinterpret_cast<const xmlChar*>(expression.c_str()), context);
    REQUIRE(found != nullptr);
    std::string value = found == nullptr ? "" : reinterpret_cast<const char*>(found->stringval);
    xmlXPathFreeObject(found);
    xmlXPathFreeContext(context);
    return value;
  }

  int count(const std::string& kind) const {
    return std::stoi(query("count(//*[@class='" + kind + "'])"));
  }
  bool says(const std::string& words) const { return query("/").find(words) != std::string::npos; }
  /// How often `command` comes in the first path of a kind.
  long commands(const std::string& kind, char command) const {
    const std::string path = query("//*[@class='" + kind + "']/@d");
    return std::count(path.begin(), path.end(), command);
  }

 private:
  std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)> document_{nullptr, xmlFreeDoc};
};

/// `outputs` arrays of `length` elements, with one sample each.
Plot arrays(int outputs, int length) {
  std::vector<Series> series;
  for (int i = 0; i < outputs * length; ++i) {
    const std::string output = "out" + std::to_string(i / length);
    series.push_back({output, output + "." + std::to_string(i % length), ""});
  }
  Plot plot("", series);
  for (std::size_t i = 0; i < series.size(); ++i) {
    plot.add(i, 0, 1);
  }
  return plot;
}

}  // namespace

TEST_CASE("each output and unit has a labelled panel") {
  Plot plot("crane", {{"state", "state.x", "m"},
                      {"state", "state.angle", "rad"},
                      {"state", "state.y", "m"},
                      {"goal", "goal", "m"},
                      {"share", "share", "1"}});
  for (std::size_t i = 0; i < 5; ++i) {
    plot.add(i, 0, 1);
  }
  const Svg svg(plot);
  CHECK(svg.count("panel") == 4);
  CHECK(svg.query("count(//*[@class='panel'][1]/*[@class='curve'])") == "2");
  for (const char* words :
       {"crane", "state (m)", "state (rad)", "goal (m)", "state.angle", "state.y", "time (s)"}) {
    CHECK_MESSAGE(svg.says(words), words);
  }
  CHECK_FALSE(svg.says("(1)"));
  CHECK_FALSE(svg.says("left out"));
}

TEST_CASE("a sample is drawn level with the labels of its time and value") {
  Plot plot("", {{"x", "x", "m"}});
  plot.add(0, 0, -300);
  plot.add(0, 4, 200);
  plot.add(0, 9.999, 500);
  const Svg svg(plot);
  const std::string path = svg.query("//*[@class='curve']/@d");
  const std::string second = path.substr(path.find('L') + 1);
  const double baseline_drop = 4;
  CHECK(std::abs(std::stod(second) - std::stod(svg.query("//*[.='4']/@x"))) < 0.1);
  CHECK(std::abs(std::stod(second.substr(second.find(' '))) + baseline_drop -
                 std::stod(svg.query("//*[.='200']/@y"))) < 0.1);
  CHECK(svg.query("//*[.='200']/@y < //*[.='−200']/@y") == "true");
  CHECK(svg.query("count(//*[.='10'])") == "1");
}

TEST_CASE("a plot of nothing says so") {
  CHECK(Svg(Plot("", {})).says("no outputs"));
  Plot plot("", {{"x", "x", ""}});
  CHECK(Svg(plot).says("no finite samples"));
  plot.add(0, 0, NAN);
  CHECK(Svg(plot).says("no finite samples"));
}

TEST_CASE("few samples are dots, and many are a line alone") {
  Plot plot("", {{"x", "x", ""}});
  plot.add(0, 0, 7);
  CHECK(Svg(plot).commands("dots", 'M') == 1);
  for (int i = 1; i < 1000; ++i) {
    plot.add(0, i, 7);
  }
  CHECK(Svg(plot).count("dots") == 0);
  CHECK(Svg(plot).commands("curve", 'L') == 999);
}

TEST_CASE("NaN and infinity break the line, and a sample between them is a dot") {
  Plot plot("", {{"x", "x", ""}});
  for (int i = 0; i < 1000; ++i) {
    const double finite_or_nan = i == 500 ? NAN : std::sin(i);
    plot.add(0, i, i == 502 ? -INFINITY : finite_or_nan);
  }
  const Svg svg(plot);
  CHECK(svg.commands("curve", 'M') == 3);
  CHECK(svg.commands("dots", 'M') == 1);
  CHECK(svg.commands("curve", 'n') == 0);  // as in "nan" and "inf"
}

TEST_CASE("series past a limit are counted") {
  const Svg wide(arrays(1, 300));
  CHECK(wide.count("curve") == 16);
  CHECK(wide.says("284 of 300 series are left out"));
  const Svg tall(arrays(300, 1));
  CHECK(tall.count("panel") == 16);
  CHECK(tall.says("284 of 300 series are left out"));
  const Svg both(arrays(10, 10));
  CHECK(both.count("curve") == 64);
  CHECK(both.says("36 of 100 series are left out"));
}

TEST_CASE("markup in a name stays text") {
  const std::string name = "<b a='\"'>&amp;]]>{} µ角";
  const Svg svg(Plot(name, {{"x", name, "<&>"}}));
  CHECK(svg.query("//*[name()='title']") == name);
  CHECK(svg.query("count(//*[name()='b'])") == "0");
  CHECK(svg.says("x (<&>)"));
}

TEST_CASE("what XML cannot hold is replaced") {
  for (const char* bad : {"\x01", "\n", "\x7F", "\xFF", "\x80", "\xC2\x85", "\xC0\xBC", "\xE2\x82",
                          "\xED\xA0\x80", "\xEF\xBF\xBF", "\xF4\x90\x80\x80"}) {
    CHECK(Svg(Plot(std::string("x") + bad + "y", {})).says("x\uFFFDy"));
  }
  std::mt19937 random(3);
  for (int i = 0; i < 300; ++i) {
    std::string bytes(random() % 80, '\0');
    std::generate(bytes.begin(), bytes.end(), [&] { return static_cast<char>(random()); });
    CHECK(Svg(Plot(bytes, {{bytes, bytes + "!", bytes}})).count("panel") == 1);
  }
}

TEST_CASE("a long name loses its middle") {
  const std::string output = "left_" + std::string(5000, 'x');
  const Plot plot(output, {{output, output + ".17", "m"}});
  const Svg svg(plot);
  CHECK(svg.says("left_x"));
  CHECK(svg.says("x…x"));
  CHECK(svg.says("x.17"));
  CHECK(svg.says("(m)"));
  CHECK(plot.svg().size() < 5000);
}
