// A user's text, made safe for XML and short enough for its place.
#pragma once

#include <string>
#include <string_view>

namespace kinegraph::plot {

struct Label {
  std::string xml;
  double width;  ///< In ems. An estimate, since the viewer picks the font.
};

/// Control characters and bytes that are not UTF-8 become U+FFFD. Text wider than `max_width` ems
/// loses its middle, since names tend to differ at their ends.
Label make_label(std::string_view text, double max_width);

}  // namespace kinegraph::plot
